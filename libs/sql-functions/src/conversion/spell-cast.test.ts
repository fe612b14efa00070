import { literal } from '@thetis/query-tree';
import {
  BIGINT,
  BOOLEAN,
  type DataType,
  DATE,
  datetime,
  decimal,
  DOUBLE,
  FLOAT,
  floatingText,
  formatType,
  LARGEINT,
  STRING,
  TINYINT,
  varchar,
} from '@thetis/types';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fill, query, quote } from '../../test/engine';
import { engineTypeName } from '../engine-type';
import { castTo } from './cast-to';
import { spellCast } from './spell-cast';

const sample = <Value>(values: fc.Arbitrary<Value>, numRuns = 1500) => fc.sample(values, { seed: 3, numRuns });

/** What a client reads once the engine has cast a column of these values. */
async function castInEngine(values: string[], from: DataType, to: DataType) {
  const rows = values.map((value, index) => `(${index}, ${quote(value)})`).join(', ');
  const typed = `SELECT i, CAST(v AS ${engineTypeName(from)}) AS v FROM (VALUES ${rows}) t(i, v)`;
  const converted = `SELECT i, ${fill(spellCast(from, to, 'duckdb'), 'v')} AS v FROM (${typed})`;
  return (await query(`SELECT ${fill(spellCast(to, STRING, 'duckdb'), 'v')} FROM (${converted}) ORDER BY i`)).flat();
}

async function expectFoldsLikeEngine(values: string[], from: DataType, to: DataType) {
  const folded = values.flatMap((value) => {
    const result = castTo(literal(from, value), to);
    return result.kind === 'literal' ? [[value, result.value] as const] : [];
  });
  const inEngine = await castInEngine(
    folded.map(([value]) => value),
    from,
    to,
  );
  expect(folded.filter(([, result]) => result !== null).length).toBeGreaterThan(10);
  expect(
    folded
      .filter(([, result], index) => result !== inEngine[index])
      .map((pair) => [...pair, inEngine[folded.indexOf(pair)]]),
  ).toEqual([]);
}

const named = (...types: DataType[]) => types.map((type) => [formatType(type), type] as const);

test.each([
  [DOUBLE, fc.double()],
  [FLOAT, fc.float()],
])('JavaScript and the engine write a %o alike', async (type, any) => {
  const everyday = fc
    .tuple(fc.integer(), fc.integer({ min: -12, max: 12 }))
    .map(([n, power]) => Number(`${n}e${power}`));
  const powers = Array.from({ length: 2098 }, (_, index) => 2 ** (index - 1074));
  const numbers = [
    ...powers,
    ...sample(fc.oneof(any, everyday), 6000),
    -0,
    NaN,
    Infinity,
    -Infinity,
    1e15,
    1e16,
    0.0001,
  ];
  const texts = numbers.map((number) => floatingText(number, type));
  expect(await castInEngine(texts, type, type)).toEqual(texts);
  const round = type === FLOAT ? Math.fround : Number;
  expect(texts.map((text) => round(Number(text)))).toEqual(numbers.map((number) => round(number)));
});

const NUMBER_TEXTS = sample(
  fc.oneof(
    fc.stringMatching(/^[ \t]?[+-]?\d{0,4}(\.\d{0,5})?([eE][+-]?\d)?[ \n]?$/),
    fc.stringMatching(/^-?\d{1,40}(\.\d{1,40})?$/),
    fc.stringMatching(/^[0-9_x.e+ -]{0,5}$/),
  ),
);

test.each(named(TINYINT, BIGINT, LARGEINT, decimal(5, 2), decimal(3, 3), decimal(38, 9), DOUBLE, FLOAT))(
  'text becomes a %s alike as a literal and as a column',
  (_, type) => expectFoldsLikeEngine(NUMBER_TEXTS, STRING, type),
);

test.each(named(BOOLEAN, TINYINT, decimal(4, 1), decimal(30, 10), DOUBLE, varchar(4)))(
  'a decimal becomes a %s alike as a literal and as a column',
  (_, type) => expectFoldsLikeEngine(sample(fc.stringMatching(/^(-?[1-9]\d{0,3}|0)\.\d{3}$/)), decimal(7, 3), type),
);

const MOMENT_TEXTS = sample(
  fc.oneof(
    fc.stringMatching(
      /^(\d\d|\d{4}|0000|9999)[-/.][01]?\d[-/.][0-3]?\d([ T][0-2]?\d([:-][0-6]?\d([:-][0-6]\d(\.\d{0,8})?)?)?)? ?$/,
    ),
    fc.stringMatching(/^(\d\d|\d{4})[01]\d[0-3]\d([ T]?[0-2]\d([0-6]\d([0-6]\d(\.9{0,8})?)?)?)?$/),
    fc.stringMatching(/^\d{4}-[01]\d-[0-3]\d( [0-2]\d:[0-6]\d:[0-6]\d(\.\d{1,7})?)?$/),
  ),
  3000,
);

test.each(named(DATE, datetime(), datetime(3), datetime(6)))(
  'text becomes a %s alike as a literal and as a column',
  (_, type) => expectFoldsLikeEngine(MOMENT_TEXTS, STRING, type),
);

test.each(named(DATE, datetime(), datetime(4)))(
  'a datetime becomes a %s alike as a literal and as a column',
  (_, type) => {
    const moments = fc.stringMatching(/^(\d{4}|9999)-12-31 23:59:59\.(\d{6}|9{4}\d\d)$/);
    return expectFoldsLikeEngine(sample(moments, 300), datetime(6), type);
  },
);
