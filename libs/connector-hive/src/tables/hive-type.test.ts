import { formatType } from '@thetis/types';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fieldOf } from './hive-type';
import { partitionValueOf } from './partition-value';

const typeOf = (type: string) => fieldOf({ name: 'c', type }, false).type;

test.each([
  ['DECIMAL', 'decimal(10,0)'],
  ['decimal( 38 , 2 )', 'decimal(38,2)'],
  ['varchar(65535)', 'text'],
  ['timestamp with local time zone', 'datetime(6)'],
  ["struct<A b:int COMMENT 'x,>', `c``:`:array<binary>>", 'struct<`a b`:int,`c``:`:array<text>>'],
  ['uniontype<int, array<date>>', 'struct<tag:tinyint,field0:int,field1:array<date>>'],
  ['map<char(3), map<int,double precision>>', 'map<char(3),map<int,double>>'],
])('%s is %s', (hive, ours) => {
  expect(formatType(typeOf(hive))).toBe(ours);
});

test.each([
  ...['', 'void', 'decimal(39,0)', 'decimal(2,3)', 'char(256)', 'int(3)', 'array<interval>', 'array<int>>'],
  ...['struct<>', 'struct<a:int,A:int>', `${'array<'.repeat(10)}int${'>'.repeat(10)}`],
])('%s cannot be read', (name) => {
  expect(typeOf(name)).toEqual({ kind: 'unsupported', name });
});

test('a type that both dialects spell alike is itself, and no part of it is a type', () => {
  const { type } = fc.letrec<{ type: string }>((tie) => ({
    type: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom('int', 'date', 'decimal(9,2)', 'varchar(7)'),
      tie('type').map((element) => `array<${element}>`),
      fc.tuple(tie('type'), tie('type')).map(([key, value]) => `map<${key},${value}>`),
      fc
        .array(tie('type'), { minLength: 1, maxLength: 3 })
        .map((all) => `struct<${all.map((each, at) => `f${at}:${each}`)}>`),
    ),
  }));
  fc.assert(
    fc.property(type, fc.nat(), (text, cut) => {
      expect(formatType(typeOf(text))).toBe(text);
      if (text.includes('<')) expect(typeOf(text.slice(0, cut % text.length)).kind).toBe('unsupported');
    }),
    { seed: Number(process.env.THETIS_PROPERTY_SEED ?? 1), numRuns: 300 },
  );
});

test.each([
  ['int', '-007.9', '-7'],
  ['tinyint', '128', null],
  ['bigint', '9223372036854775807', '9223372036854775807'],
  ['decimal(4,2)', '-1.005', '-1.01'],
  ['decimal(4,2)', '1E+1', '10.00'],
  ['decimal(4,2)', '99.995', null],
  ['double', '1.0E10', '10000000000'],
  ['boolean', 'TRUE', '1'],
  ['date', '2024-2-9', '2024-02-09'],
  ['date', '2023-02-29', null],
  ['timestamp', '2024-02-09 01:02:03.123456789', '2024-02-09 01:02:03.123456'],
  ['char(4)', 'a   ', 'a'],
  ['string', ' \\N', ' \\N'],
])('the %s partition %j is %j', (type, stored, value) => {
  expect(partitionValueOf(stored, typeOf(type))).toBe(value);
});
