import { ThetisError } from '@thetis/errors';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { askEngine, sourceOf, testFile, toParquet } from '../test/read-orc';
import { describeOrc, stripesThatMayMatch } from '.';

const SETTINGS = {
  seed: Number(process.env.THETIS_PROPERTY_SEED ?? 1),
  numRuns: Number(process.env.THETIS_PROPERTY_RUNS ?? 120),
  endOnFailure: true,
};
const FILES = ['none', 'none', 'none', '0.11', 'snappy', 'lzo', 'lz4', 'zstd'].map((kind) => `types-${kind}.orc`);

/** A run of one byte makes long numbers and long lengths. */
const change = fc.record({
  place: fc.noBias(fc.nat()),
  isInTail: fc.integer({ min: 0, max: 3 }).map((die) => die === 0),
  length: fc.constantFrom(1, 1, 1, 2, 9),
  byte: fc.oneof(fc.noBias(fc.nat(255)), fc.constantFrom(0, 0x7f, 0x80, 0xff)),
});

describe('a damaged file', () => {
  it(
    'gives Parquet that the engine reads, or an error that names the place',
    { timeout: 60_000 + 200 * SETTINGS.numRuns },
    async () => {
      const property = fc.asyncProperty(
        fc.constantFrom(...FILES),
        fc.array(change, { minLength: 1, maxLength: 3 }),
        async (name, changes) => {
          const bytes = testFile(name);
          for (const { place, isInTail, length, byte } of changes) {
            const at = bytes.length - 1 - (place % (isInTail ? 2000 : bytes.length));
            bytes.fill(byte, at, Math.min(at + length, bytes.length));
          }
          let parquet;
          try {
            const file = await describeOrc(sourceOf(bytes));
            stripesThatMayMatch(file, (summaryOf) => file.fields.map(summaryOf).length > 0);
            parquet = await toParquet(sourceOf(bytes));
          } catch (error) {
            if (!(error instanceof ThetisError)) throw error;
            expect(error.message).toMatch(
              /^'a.orc' (.* at (its tail|stripe \d)|is not an ORC file|has a column that is not supported)/,
            );
            return;
          }
          expect(await askEngine(parquet, 'SELECT count(hash(t)) AS n FROM $file t')).toEqual([{ n: '100' }]);
        },
      );
      await fc.assert(property, SETTINGS);
    },
  );

  it('is refused when it is cut short', async () => {
    const bytes = testFile('types-zlib.orc');
    for (let size = 4; size < bytes.length; size += size < bytes.length - 300 ? 97 : 1)
      await expect(toParquet(sourceOf(bytes.subarray(0, size))), `${size} bytes`).rejects.toThrow(
        /^'a.orc' .* at its tail/,
      );
  });

  it('is told from a file of another format', async () => {
    await expect(describeOrc(sourceOf(Buffer.from('id,name\n1,tea\n')))).rejects.toThrow("'a.orc' is not an ORC file");
  });

  it.each(['zlib', 'snappy', 'lzo', 'lz4', 'zstd'])(
    'unpacks no %s chunk beyond the size that it declares',
    async (codec) => {
      const bytes = testFile(`types-${codec}.orc`);
      // The postscript's block size, from 256 to 128.
      bytes[bytes.lastIndexOf(Buffer.from([0x18, 0x80, 0x02])) + 2] = 1;
      await expect(toParquet(sourceOf(bytes))).rejects.toThrow(`a chunk is not valid ${codec}`);
    },
  );
});
