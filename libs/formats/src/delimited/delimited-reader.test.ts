import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { DelimitedReader, MAX_LINE_BYTES } from './delimited-reader';

function readerOf(columns: number, separator: string | Buffer = ',', delimiter = '\n') {
  return new DelimitedReader(
    { columnSeparator: Buffer.from(separator), lineDelimiter: Buffer.from(delimiter) },
    columns,
  );
}

async function* chunked(bytes: Buffer, sizes: number[]) {
  for (let at = 0, turn = 0; at < bytes.length; turn++) yield bytes.subarray(at, (at += sizes[turn % sizes.length]!));
}

async function convert(reader: DelimitedReader, data: string | Buffer, sizes = [65536]) {
  const chunks = [];
  for await (const chunk of reader.read(chunked(Buffer.from(data), sizes))) chunks.push(chunk);
  return Buffer.concat(chunks).toString();
}

const ENCODINGS = {
  'UTF-8': (text: string) => Buffer.from(text),
  'UTF-8 with a mark': (text: string) => Buffer.from(`\ufeff${text}`),
  'UTF-16LE': (text: string) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'UTF-16BE': (text: string) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
};

/** The same rules, said with strings. Gives the CSV and each row's line, or the line of the first bad row. */
function model(text: string, columns: number, separator: string, delimiter: string) {
  const rows = text
    .split(delimiter)
    .map((line, index) => ({ number: index + 1, line: delimiter === '\n' ? line.replace(/\r+$/, '') : line }))
    .filter(({ line }) => line !== '')
    .map(({ number, line }) => ({ number, fields: line.split(separator) }));
  const quote = (field: string) => (/[",\r\n]/.test(field) ? `"${field.replaceAll('"', '""')}"` : field);
  return {
    badLine: rows.find(({ fields }) => fields.length !== columns)?.number,
    lines: rows.map(({ number }) => number),
    csv: rows.map(({ fields }) => `${fields.map(quote).join(',')}\n`).join(''),
  };
}

test('agrees with a plain split, however the bytes are encoded and cut', async () => {
  const field = fc.string({ unit: fc.constantFrom(...'ab "",|\\é中😀\r', '\\N'), maxLength: 5 });
  const file = fc.integer({ min: 1, max: 4 }).chain((columns) =>
    fc.record({
      columns: fc.constant(columns),
      rows: fc.array(fc.option(fc.array(field, { minLength: columns, maxLength: columns }), { nil: [] })),
      separator: fc.constantFrom('\t', ',', '\x01', '||', '||,', '；', '"'),
      delimiter: fc.constantFrom('\n', '\n', '\r\n', '\x02', '##$', '¶'),
      finalDelimiter: fc.boolean(),
      encode: fc.constantFrom(...Object.values(ENCODINGS)),
      sizes: fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 1 }),
    }),
  );
  await fc.assert(
    fc.asyncProperty(file, async ({ columns, rows, separator, delimiter, finalDelimiter, encode, sizes }) => {
      const text = rows.map((row) => row.join(separator)).join(delimiter) + (finalDelimiter ? delimiter : '');
      const { badLine, lines, csv } = model(text, columns, separator, delimiter);
      const reader = readerOf(columns, separator, delimiter);
      const converted = convert(reader, encode(text), sizes);
      if (badLine !== undefined) return void (await expect(converted).rejects.toThrow(`Line ${badLine} has`));
      expect(await converted).toBe(csv);
      expect(reader.rowCount).toBe(lines.length);
      expect(lines.map((_, index) => reader.lineNumbers.lineOf(index + 1))).toEqual(lines);
    }),
    { seed: 7, numRuns: 3000 },
  );
});

test('keeps \\N bare, and quotes what CSV would misread', async () => {
  expect(await convert(readerOf(4, '|'), '\\N||a,b|"\\N"\r\n')).toBe('\\N,,"a,b","""\\N"""\n');
});

test('takes separators that are not text', async () => {
  expect(await convert(readerOf(2, Buffer.of(0xfe)), Buffer.from('a\xfeb\n', 'latin1'))).toBe('a,b\n');
  expect(await convert(readerOf(5, '\0'), '1\x002\x003\x004\x005\n')).toBe('1,2,3,4,5\n');
});

describe.each([[1], [65536]])('in chunks of %i bytes, refuses', (size) => {
  test.each([
    ['Latin-1', Buffer.from('1,a\n\n2,caf\xe9\n3,c\n', 'latin1'), 'Line 3 is not valid UTF-8'],
    ['a cut character', Buffer.from('1,a\n2,中').subarray(0, -1), 'Line 2 is not valid UTF-8'],
    ['gzip', gzipSync('1,a\n'), 'compressed with gzip'],
    ['UTF-16 with no mark', Buffer.from('1,a\n2,b', 'utf16le'), 'UTF-16 with no byte-order mark'],
    ['cut UTF-16', ENCODINGS['UTF-16LE']('1,a\n').subarray(0, -1), 'not valid UTF-16'],
    ['too few fields', '1,a\n\n2\n', "Line 3 has 1 field separated by ',', but the table has 2 columns: 2"],
    ['a final separator', '1,a,\n', 'the separator at its end starts one more field'],
    ['a quoted separator', '1,"a,b"\n', 'quotes do not protect a separator'],
    ['a quoted line break', '"a\nb",1\n', 'quotes do not protect a line break'],
    ['another separator', '1\ta\n', "try column_separator '\\t'"],
    ['another line ending', '1,a\r2,b\r', 'set line_delimiter): 1,a\\x0d2,b'],
  ])('%s', async (_, data, message) => {
    await expect(convert(readerOf(2), data, [size])).rejects.toThrow(message);
  });
});

test('takes a line at the limit, and stops reading one beyond it', async () => {
  const longest = 'x'.repeat(MAX_LINE_BYTES);
  expect((await convert(readerOf(1), `${longest}\r\n`)).length).toBe(MAX_LINE_BYTES + 1);
  await expect(convert(readerOf(1), `a\n${longest}x\n`)).rejects.toThrow('Line 2 is longer than 16 MB');

  async function* endless() {
    for (;;) yield Buffer.alloc(65536, 'x');
  }
  await expect(readerOf(1).read(endless()).next()).rejects.toThrow('Line 1 is longer than 16 MB');
});
