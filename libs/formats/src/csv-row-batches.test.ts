import { Readable } from 'node:stream';
import { type DataType, datetime, DOUBLE, FLOAT, floatingText, STRING } from '@thetis/types';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { csvRowBatches, type RowRange } from './csv-row-batches';
import { collectRows } from './row-batch';

function transcode(csv: string, types: DataType[], chunkBytes = 1 << 16, range?: RowRange) {
  const bytes = Buffer.from(csv);
  const chunks = [];
  for (let at = 0; at < bytes.length; at += chunkBytes) chunks.push(bytes.subarray(at, at + chunkBytes));
  return collectRows(csvRowBatches(Readable.from(chunks), types, range));
}

const field = (text: string | null) =>
  text === null ? '\\N' : text === '\\N' || /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;

describe('csvRowBatches', () => {
  it('gives the same rows wherever the chunks end', async () => {
    const cell = fc.option(
      fc.oneof(
        fc.string({ unit: fc.constantFrom('a', '"', '\n', '\r', ',', '\\N', '😀'), maxLength: 5 }),
        fc.integer({ min: 249, max: 253 }).map((length) => 'y'.repeat(length)),
      ),
    );
    const bound = fc.option(fc.nat(6), { nil: undefined });
    const shape = fc.tuple(fc.integer({ min: 1, max: 3 }), fc.integer({ min: 1, max: 300 }), bound, bound);
    await fc.assert(
      fc.asyncProperty(
        fc.array(fc.tuple(cell, cell, cell)),
        shape,
        async (wide, [width, chunkBytes, offset, limit]) => {
          const rows = wide.map((row) => row.slice(0, width));
          const csv = rows.map((row) => `${row.map(field).join(',')}\n`).join('');
          const read = await transcode(csv, Array(width).fill(STRING), chunkBytes, { offset, limit });
          expect(read).toEqual(rows.slice(offset).slice(0, limit));
        },
      ),
      { seed: 11, numRuns: 500 },
    );
  });

  it.each([65_535, 65_536, 2 ** 24 - 1, 2 ** 24])('carries a value of %i bytes', async (length) => {
    const value = `\n${'v'.repeat(length - 2)}"`;
    const [first, second] = await transcode(`${field(value)},1\nx,2\n`, [STRING, STRING]);
    expect([first?.[0] === value, first?.[1], second]).toEqual([true, '1', ['x', '2']]);
  });

  it('has room for rows that grow many times over', async () => {
    expect(await transcode('1e9\n'.repeat(40_000), [DOUBLE])).toEqual(Array(40_000).fill(['1000000000']));
  });

  it('pads fractions and respells floats', async () => {
    const csv =
      '2024-01-02 03:04:05,1.50,0.10000000149\n2024-01-02 03:04:05.1,25e-1,\\N\n2024-01-02 03:04:05.123,100,2\n';
    expect(await transcode(csv, [datetime(3), DOUBLE, FLOAT])).toEqual([
      ['2024-01-02 03:04:05.000', '1.5', '0.1'],
      ['2024-01-02 03:04:05.100', '2.5', null],
      ['2024-01-02 03:04:05.123', '100', '2'],
    ]);
  });

  it('passes a number through only if that is its canonical text', async () => {
    const digits = fc.string({ unit: fc.constantFrom('0', '0', '1', '5', '9'), maxLength: 10 });
    const number = fc
      .tuple(fc.constantFrom('', '-', '+'), digits, fc.constantFrom('', '.'), digits)
      .map((parts) => parts.join(''))
      .filter((text) => /\d/.test(text));
    const texts = fc.sample(number, { seed: 19, numRuns: 5000 });
    for (const type of [FLOAT, DOUBLE]) {
      expect(await transcode(`${texts.join('\n')}\n`, [type])).toEqual(texts.map((text) => [floatingText(text, type)]));
    }
  });

  it.each(['a\n', 'a,b,c\n', 'a,b', 'a,"b\n', '"a"x,b\n'])('refuses %j', async (csv) => {
    await expect(transcode(csv, [STRING, STRING])).rejects.toMatchObject({ code: 'source-failed' });
  });
});
