import fc from 'fast-check';
import { expect, test } from 'vitest';
import { CsvEncoder, type FieldKind } from './csv-encoder';

function field(value: string | null) {
  if (value === null) return Buffer.of(0xfb);
  const bytes = Buffer.from(value);
  if (bytes.length < 0xfb) return Buffer.concat([Buffer.of(bytes.length), bytes]);
  const [mark, width] = bytes.length < 1 << 16 ? [0xfc, 2] : [0xfd, 3];
  const header = Buffer.alloc(1 + width, mark);
  header.writeUIntLE(bytes.length, 1, width);
  return Buffer.concat([header, bytes]);
}

function encode(kinds: FieldKind[], rows: (string | null)[][], zone = 'UTC') {
  const encoder = new CsvEncoder(kinds, zone);
  for (const row of rows) encoder.addRow(Buffer.concat(row.map(field)), 0);
  return encoder.take().toString();
}

test('quotes exactly the text that needs it, at any length', () => {
  const piece = fc.string({ unit: fc.constantFrom(...'a,"\r\n\\Né😀'), maxLength: 4 });
  const repeats = fc.constantFrom(1, 1, 1, 30, 300, 40_000);
  const cell = fc.option(fc.tuple(piece, repeats).map(([text, times]) => text.repeat(times)));
  const spell = (text: string | null) =>
    text === null ? '\\N' : /[,"\r\n]|^\\N$/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  const check = (rows: (string | null)[][]) =>
    encode(['text', 'text'], rows) === rows.map((row) => `${row.map(spell).join(',')}\n`).join('');
  fc.assert(fc.property(fc.array(fc.tuple(cell, cell), { maxLength: 4 }), check), { seed: 1 });
});

test('shows bytes in hexadecimal, and instants on the clock of the zone', () => {
  const rows = [
    ['\0é', '2023-12-31 20:00:00.120'],
    ['', null],
  ];
  expect(encode(['binary', 'instant'], rows, 'Asia/Kathmandu')).toBe('0x00C3A9,2024-01-01 01:45:00.120\n0x,\\N\n');
});
