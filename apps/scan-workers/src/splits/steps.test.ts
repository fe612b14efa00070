import type { Connector } from '@thetis/connector-api';
import { collectRows } from '@thetis/formats';
import { relationsIn } from '@thetis/query-tree';
import { BIGINT, BOOLEAN, DATE, datetime, decimal, DOUBLE, FLOAT, INT, LARGEINT, STRING, time } from '@thetis/types';
import fc from 'fast-check';
import { afterAll, expect, it } from 'vitest';
import { planOver } from '../../test/plans';
import { openWorkers } from '../../test/workers';

const workers = await openWorkers();
afterAll(() => workers.close());

const nines = (count: number) => '9'.repeat(count);
const COLUMNS = {
  k: [INT, ['0', '1', '-2147483648']],
  ok: [BOOLEAN, ['0', '1']],
  big: [BIGINT, ['1', '7', '9223372036854775807', '-9223372036854775807']],
  huge: [LARGEINT, ['3', `1${'0'.repeat(30)}1`, `-${nines(36)}`]],
  price: [decimal(15, 2), ['0.01', '-0.02', `${nines(13)}.99`]],
  wide: [decimal(38, 10), ['0.0000000001', `1${nines(26)}.${nines(10)}`, `-${nines(25)}.0000000007`]],
  x: [DOUBLE, ['0.1', '1e-320', 'NaN', '-Infinity', '1.7976931348623157e308']],
  f: [FLOAT, ['0.1', '16777217', 'NaN', '1e-45']],
  s: [STRING, ['""', 'a', '"a "', '"\\N"', '"é,""\n"', `${'z'.repeat(300)}a`, `${'z'.repeat(300)}b`]],
  d: [DATE, ['0000-01-01', '2024-02-29', '9999-12-31']],
  at: [datetime(6), ['0000-01-01 00:00:00', '9999-12-31 23:59:59.999999']],
  span: [time(0), ['-838:59:59', '00:00:01']],
} as const;
const TYPES = Object.fromEntries(Object.entries(COLUMNS).map(([name, [type]]) => [name, type]));
const NAMES = Object.keys(COLUMNS);

type Row = Record<string, string>;

async function answer(sql: string, parts: Row[][], spread: boolean) {
  const source: Pick<Connector, 'splits' | 'read'> = {
    splits: async (request, readers) => ({
      splits:
        readers === 1
          ? [{ request, key: 'all', format: 'csv' }]
          : parts.map((_, at) => ({ request, key: `${at}`, format: 'csv', part: { at: `${at}` } })),
    }),
    async *read({ request, part }) {
      for (const row of part ? parts[Number(part['at'])]! : parts.flat()) {
        yield Buffer.from(`${request.columns.map(({ name }) => row[name]).join(',') || '1'}\n`);
      }
    },
  };
  const plan = await planOver(TYPES, sql, spread);
  return collectRows(workers.execute(plan, { count: spread ? 3 : 1, connector: () => source })).then(
    (rows) => rows.map((row) => JSON.stringify(row)).sort(),
    (error) => (error.code === 'out-of-range' ? ['overflow'] : Promise.reject(error)),
  );
}

async function stepsOf(sql: string) {
  const blocks = relationsIn((await planOver(TYPES, sql)).query);
  return blocks.flatMap((each) =>
    each.kind === 'select' && each.perSplit ? (each.aggregation ? 'aggregate' : 'filter') : [],
  );
}

const rows = fc.record(
  Object.fromEntries(
    Object.entries(COLUMNS).map(([name, [, values]]) => [name, fc.constantFrom<string>('\\N', ...values)]),
  ),
);
const tables = fc.array(fc.array(rows, { maxLength: 4 }), { maxLength: 4 });
const call = (names: string[], args: string[]) =>
  fc.tuple(fc.constantFrom(...names), fc.constantFrom(...args)).map(([name, arg]) => `${name}(${arg})`);
const aggregates = fc.oneof(
  call(['sum', 'avg'], ['k', 'big', 'huge', 'price', 'wide', 'price * price', 'price * (1 - price) * k']),
  call(['min', 'max', 'count'], NAMES),
  call(['group_bit_and', 'group_bit_or', 'group_bit_xor'], ['big']),
  call(['bool_and', 'bool_or', 'count_if'], ['ok']),
  fc.constant('count(*)'),
);
const filters = fc.constantFrom('ok', 'k <> 1', 'x > f', 's IS NULL', 'length(s) > 1 OR price < 0', 'k > k');
const queries = fc
  .tuple(
    fc.subarray(NAMES, { maxLength: 2 }),
    fc.array(aggregates, { minLength: 1, maxLength: 3 }),
    fc.option(filters),
    fc.boolean(),
  )
  .map(([keys, calls, filter, rolled]) => {
    const grouping = rolled && keys.length > 0 ? [`grouping(${keys[0]})`] : [];
    const groupBy = keys.length === 0 ? '' : `GROUP BY ${rolled ? `ROLLUP(${keys})` : keys} HAVING count(*) <> 3`;
    return `SELECT ${[...keys, ...grouping, ...calls]} FROM t ${filter ? `WHERE ${filter}` : ''} ${groupBy}`;
  });
const RUNS = {
  seed: Number(process.env['THETIS_PROPERTY_SEED'] ?? 6),
  numRuns: Number(process.env['THETIS_PROPERTY_RUNS'] ?? 60),
};

it('aggregates in two halves to the same rows, or the same overflow, as in one', async () => {
  await fc.assert(
    fc.asyncProperty(queries, tables, async (sql, parts) => {
      expect(await stepsOf(sql)).toEqual(['aggregate']);
      expect(await answer(sql, parts, true)).toEqual(await answer(sql, parts, false));
    }),
    RUNS,
  );
});

it('ships filtered rows of every type unchanged, and filters them again rightly', async () => {
  await fc.assert(
    fc.asyncProperty(filters, fc.constantFrom('x', 'f', 's', 'wide', 'd'), tables, async (filter, column, parts) => {
      const sql = `SELECT * FROM t WHERE (${filter}) AND ${column} >= (SELECT max(${column}) FROM u)`;
      for (const each of [sql, `SELECT * FROM t WHERE ${filter}`]) {
        expect(await answer(each, parts, true)).toEqual(await answer(each, parts, false));
      }
    }),
    { ...RUNS, numRuns: RUNS.numRuns / 6 },
  );
});

it.each([
  ['big', '9223372036854775807', '0'],
  ['huge', `1${'0'.repeat(38)}`, '0'],
  ['wide', `${nines(28)}.0`, '0.0000000000'],
])('sums %s where a part would overflow and the whole does not', async (name, value, zero) => {
  const [up, down] = [{ [name]: value }, { [name]: `-${value}` }];
  expect(await answer(`SELECT sum(${name}) FROM t`, [[down], [up, up], [down]], true)).toEqual([`["${zero}"]`]);
});

it.each([
  ['SELECT k FROM t WHERE ok', ['filter']],
  ['SELECT k FROM t', []],
  ['SELECT k FROM t GROUP BY k', ['aggregate']],
  ['SELECT sum(n) FROM (SELECT k + 1 n FROM t WHERE ok) d', ['aggregate']],
  ['SELECT sum(k) FROM (SELECT k FROM t WHERE ok LIMIT 5) d', ['filter']],
  ['SELECT count(DISTINCT k), count(*) FROM t WHERE ok', ['filter']],
  ['SELECT sum(x) FROM t', []],
  ['SELECT max(rand()) FROM t', []],
  ['SELECT count(*) FROM t WHERE rand() < 0.5', []],
  ['SELECT count(*) FROM t GROUP BY array(k)', []],
  ['SELECT (SELECT count(*) FROM u WHERE u.k = t.k) FROM t', []],
  ['SELECT (SELECT max(k) FROM t), min(k) FROM t', []],
])('%s does this for each split: %j', async (sql, steps) => {
  expect(await stepsOf(sql)).toEqual(steps);
});
