import fc from 'fast-check';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { parseDelimiter, spellDelimiter } from './delimiter';
import { formatOptionsOfPath, parseFileFormat } from './format-options';

test("has Doris's defaults, and takes an empty value for none", () => {
  expect(parseFileFormat({ enclose: '', format: '', label: 'other' }, 'header')).toStrictEqual({
    kind: 'csv',
    columnSeparator: [9],
    lineDelimiter: [10],
    trimDoubleQuotes: false,
    emptyFieldAsNull: false,
    skippedLines: 0,
    headerRows: 0,
  });
});

test.each([
  [{ format: 'avro' }, "The format 'avro' is not supported"],
  [{ format: 'constructor' }, "The property 'format' must be csv, csv_with_names"],
  [{ jsonpaths: '["$.a"]' }, "'jsonpaths' does not apply to the format csv"],
  [{ format: 'json', skip_lines: '1' }, "'skip_lines' does not apply to the format json"],
  [{ format: 'parquet', encoding: 'gbk' }, "'encoding' does not apply"],
  [{ encoding: 'base64' }, "'encoding' must be an encoding"],
  [{ encoding: 'latin1', column_separator: '\\xfe' }, 'give it as text'],
  [{ enclose: '""' }, "'enclose' must be one ASCII character"],
  [{ escape: ',', column_separator: ',' }, "'escape' must not be a part of a separator"],
  [{ column_separator: '\\x1' }, 'pairs of hexadecimal digits'],
  [{ column_separator: 'x'.repeat(51) }, 'at most 50 bytes'],
  [{ column_separator: '|\\n' }, 'must not contain the line delimiter'],
  [{ skip_lines: '-1' }, 'a whole number'],
  [{ trim_double_quotes: 'yes' }, 'true or false'],
  [{ 'content-encoding': 'br' }, "'content-encoding: br' is not supported"],
  [{ 'content-encoding': 'gzip', compress_type: 'bz2' }, "says bz2, but 'content-encoding' says gzip"],
])('refuses %j', (options, message) => {
  expect(() => parseFileFormat(options, 'property')).toThrow(message);
});

test('knows only code pages that can be read', () => {
  const numbers = Array.from({ length: 1300 }, (_, number) => number);
  const names = ['latin', 'cp', 'Windows-', 'ISO-8859-'].flatMap((family) => numbers.map((number) => family + number));
  const known = [...names, 'koi8-u', 'mac_roman', 'Big5', 'SJIS', 'euc-jp', 'euckr', 'gb2312'].flatMap((encoding) => {
    try {
      return [(parseFileFormat({ encoding }, 'header') as { encoding: string }).encoding];
    } catch {
      return [];
    }
  });
  expect(known).toEqual(expect.arrayContaining(['windows-1251', 'iso-8859-15', 'cp850', 'shift_jis', 'macroman']));
  expect(known.filter((encoding) => !iconv.encodingExists(encoding))).toEqual([]);
});

test('reads back any delimiter that it spells', () => {
  const text = fc
    .string({ unit: fc.constantFrom(...'\\xXtn01\t\n ,；'), minLength: 1 })
    .map((given) => Buffer.from(given));
  fc.assert(
    fc.property(fc.oneof(text, fc.uint8Array({ minLength: 1 })), (bytes) => {
      expect(parseDelimiter('column_separator', spellDelimiter(bytes), 'header')).toEqual([...bytes]);
    }),
    { seed: 3, numRuns: 500 },
  );
});

test.each([
  ['a/b.CSV', {}],
  ['a.json/b', {}],
  ['b.ndjson.gz', { format: 'json', compress_type: 'gzip' }],
  ['b.snappy.parquet', { format: 'parquet' }],
  ['b.snappy', { compress_type: 'snappy-block' }],
])('tells the format of %s', (path, options) => {
  expect(formatOptionsOfPath(path)).toEqual(options);
  expect(() => parseFileFormat(options, 'property')).not.toThrow();
});
