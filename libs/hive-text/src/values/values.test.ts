import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readCases, readTable } from '../../test/read-table';

const NULLS = (...texts) => texts.map((text) => [text, null]);

// The values are those of Hive's LazySimpleSerDe: of 2.3.10, 3.1.3 and 4.0.1 where they agree, and else of 4.0.1.
// prettier-ignore
const CASES = {
  int: [
    ['+1', '1'], ['007', '7'], ['1.9', '1'], ['1.', '1'], ['-.5', '0'], ['-2147483648', '-2147483648'],
    ...NULLS('', ' 1', '1 ', '-', '.', '1.5x', '1.2.3', '1e3', '0x10', '2147483648', String.raw`\N`),
  ],
  tinyint: [['-128', '-128'], ['127.9', '127'], ...NULLS('128', '-129')],
  bigint: [
    ['-4294967297', '-4294967297'], ['9007199254740993', '9007199254740993'],
    ['-9223372036854775808', '-9223372036854775808'], ...NULLS('9223372036854775808'),
  ],
  boolean: [['TRUE', 'true'], ['False', 'false'], ...NULLS('t', '1', ' true', '')],
  double: [
    [' 1 ', '1'], ['1.5f', '1.5'], ['.5', '0.5'], ['5.', '5'], ['0x1p3', '8'], ['-NaN', 'NaN'], ['1e400', 'Infinity'],
    ['-Infinity', '-Infinity'], ...NULLS('', 'nan', 'inf', '1e', '1_0', '1,5'),
  ],
  // Each is a double that lies halfway between two floats.
  float: [['16777217.0000000001', '16777218'], ['16777217', '16777216'], ['7.038531e-26', '7.038530691851209e-26']],
  'decimal(5,2)': [
    ['1.005', '1.01'], ['-1.005', '-1.01'], [' 1 ', '1.00'], ['1e2', '100.00'], ['-0.001', '0.00'], ['0e99', '0.00'],
    ['000999.99', '999.99'], ...NULLS('999.995', '1000', '1e', '.', '1d', '1e-100', ''),
  ],
  date: [
    ['2020-1-2', '2020-01-02'], [' 2020-01-02 ', '2020-01-02'], ['2020-01-02 03:04:05', '2020-01-02'],
    ['1582-10-10', '1582-10-10'], ['2000-02-29', '2000-02-29'],
    ...NULLS('1900-02-29', '2020-13-01', '20200102', '2020/01/02', '2020-01-021', '10000-01-01'),
  ],
  timestamp: [
    ['2020-01-02 03:04:05.123456789', '2020-01-02 03:04:05.123456'], ['2020-1-2 3:4:5', '2020-01-02 03:04:05'],
    ['2020-01-02T03:04', '2020-01-02 03:04:00'], ['1969-12-31 23:59:59.5', '1969-12-31 23:59:59.5'],
    ...NULLS('2020-01-02', '2020-01-02 03:04', '2020-01-02 24:00:00', '2020-01-02T03:04:05Z', '1577934245'),
    ...NULLS('2020-01-02 03:04:05.', '2020-01-02 03:04:05.1234567891'),
  ],
  'timestamp with local time zone': [
    ['2020-01-02 03:04:05.0 UTC', '2020-01-02T03:04:05.000Z'], ['2020-01-02 03:04:05+01:00', '2020-01-02T02:04:05.000Z'],
    ['2020-01-02 03:04:05 Asia/Tokyo', '2020-01-01T18:04:05.000Z'],
    ['2020-01-02 03:04:05 GMT+08:00', '2020-01-01T19:04:05.000Z'], ...NULLS('x'),
  ],
  binary: [['YWJj', '616263'], ['YWI=', '6162'], ['YWI', '6162'], ['abc!', '61626321'], ['a', '61'], ['', '']],
  'varchar(3)': [['a ', 'a '], ['abcd', 'abc'], ['😀😀😀😀', '😀😀😀']],
};

describe('a primitive value', () => {
  it.each(Object.entries(CASES))('%s', async (type, cases) => {
    expect(await readCases({ types: [type] }, cases)).toEqual(cases);
  });

  it('loses the padding of a CHAR, and marks what is not UTF-8', async () => {
    const rows = await readTable({ types: ['char(3)', 'string'] }, Buffer.from('a  \x01caf\xe9!', 'latin1'));
    expect(rows).toEqual([['a', 'caf\ufffd!']]);
  });

  it('follows the parameters for booleans and bytes', async () => {
    const parameters = {
      'hive.lazysimple.extended_boolean_literal': 'true',
      'hive.serialization.decode.binary.as.base64': 'false',
    };
    const rows = await readTable({ types: ['boolean', 'boolean', 'binary'], parameters }, 'T\x010\x01YWJj');
    expect(rows).toEqual([['true', 'false', '59574a6a']]);
  });

  it('tries each of timestamp.formats, and then the usual form', async () => {
    const formats = String.raw`MM/dd/yyyy hh:mm a,yyyyMMddHHmmss,millis,yyyy-MM-dd'T'HH:mm:ss[.SSS]Z,dd MMM\, yy`;
    const cases = [
      ['01/02/2020 12:04 AM', '2020-01-02 00:04:00'],
      ['1/2/2020 3:04 pm', '2020-01-02 15:04:00'],
      ['20200102030405', '2020-01-02 03:04:05'],
      ['1577934245123.5', '2020-01-02 03:04:05.123'],
      ['2020-01-02T03:04:05+0100', '2020-01-02 02:04:05'],
      ['2020-01-02T03:04:05.250Z', '2020-01-02 03:04:05.25'],
      ['02 jan, 70', '1970-01-02 00:00:00'],
      ['2020-01-02 03:04:05', '2020-01-02 03:04:05'],
      ...NULLS('02/30/2020 03:04 AM', '-1'),
    ];
    expect(await readCases({ types: ['timestamp'], parameters: { 'timestamp.formats': formats } }, cases)).toEqual(
      cases,
    );
  });

  it('is refused where it cannot be read as Hive would', async () => {
    await expect(
      readTable({ types: ['timestamp'], parameters: { 'timestamp.formats': 'yyyy-ww' } }, ''),
    ).rejects.toThrow("In 'part-0': 'ww' in the timestamp format 'yyyy-ww' is not supported");
    await expect(readTable({ types: ['timestamp with local time zone'] }, '\n2020-01-02 03:04:05')).rejects.toThrow(
      /^Line 2 of 'part-0': .* names no zone/,
    );
  });

  it('comes back as JavaScript printed it', async () => {
    const decimalOf = (digits) => fc.stringMatching(new RegExp(String.raw`^-?[1-9]\d{0,${digits - 1}}\.\d{3}$`));
    const moment = fc.date({ min: new Date('0001-01-01Z'), max: new Date('9999-12-31Z'), noInvalidDate: true });
    const row = fc.tuple(
      fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n).map(String),
      fc.double().map(String),
      ...[6, 15, 35].map(decimalOf),
      moment.map((date) => date.toISOString().slice(0, 10)),
      moment.map((date) => `${date.toISOString().slice(0, 23).replace('T', ' ')}001`),
    );
    const rows = fc.sample(row, { seed: 1, numRuns: 2000 });
    const types = ['bigint', 'double', 'decimal(9,3)', 'decimal(18,3)', 'decimal(38,3)', 'date', 'timestamp'];
    expect(await readTable({ types }, rows.map((values) => values.join('\x01')).join('\n'))).toEqual(rows);
  });
});
