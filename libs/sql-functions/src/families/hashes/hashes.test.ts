import fc from 'fast-check';
import { expect, test } from 'vitest';
import { query, quote } from '../../../test/engine';
import { murmur32, murmur64 } from '../../sql/murmur';
import { cipherMode, decrypt, encrypt, MODE_PARTS } from './cipher';
import { murmur3Lane, murmur3x32 } from './murmur3';

const MODES = (['AES', 'SM4'] as const).flatMap((family) =>
  MODE_PARTS[family].bits.flatMap((bits) =>
    MODE_PARTS[family].chainings.map((chaining) => [family, `${family}_${bits}_${chaining}`] as const),
  ),
);

test.each(MODES)('%s decrypts what it encrypts in %s', (family, name) => {
  const mode = cipherMode(family, name) ?? expect.unreachable();
  const bytes = fc.uint8Array({ maxLength: 50, size: 'max' });
  fc.assert(
    fc.property(bytes, fc.record({ key: bytes, vector: bytes, associated: bytes }), (plain, secrets) => {
      expect(decrypt(encrypt(plain, mode, secrets), mode, secrets)).toEqual(Buffer.from(plain));
    }),
    { seed: 1, numRuns: 20 },
  );
});

test('MurmurHash3 agrees with that of bitmap_hash', async () => {
  const texts = fc.sample(fc.string({ unit: 'grapheme', maxLength: 20 }), { seed: 1, numRuns: 100 });
  const hashes = [murmur32('s'), murmur64('s')].map((hash) => `CAST(${hash} AS VARCHAR)`).join(', ');
  const expected = await query(`SELECT ${hashes} FROM unnest([${texts.map(quote).join(', ')}]) texts(s)`);
  const own = texts.map((text) => [murmur3x32(Buffer.from(text), 104729) >>> 0, murmur3Lane(Buffer.from(text), 0n)]);
  expect(own.map((pair) => pair.map(String))).toEqual(expected);
});
