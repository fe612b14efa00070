import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { type Client, startThetis, type ThetisServer } from '../support/thetis-server';

let server: ThetisServer;
let sql: Client;

/** `{1,2}` stands for that bitmap. */
const expand = (text: string) => text.replace(/\{([\d,]*)\}/g, "bitmap_from_string('$1')");

/** Cells are joined by `|`, and rows by `;`. */
async function select(rest: string) {
  const rows = await sql.rows(`SELECT ${expand(rest)}`);
  return rows.map((row) => row.map((cell) => cell ?? 'NULL').join('|')).join(';');
}

/** Lines of `SQL => expected`. */
const cases = (text: string) =>
  text
    .trim()
    .split('\n')
    .map((line) => line.trim().split(/ =>(?: |$)/) as [string, string]);

beforeAll(async () => {
  server = await startThetis();
  sql = await server.connect();
  await sql.rows('CREATE DATABASE s');
  await sql.rows('USE s');
  await sql.rows('CREATE TABLE t (k INT, g VARCHAR(5), b BITMAP, h HLL) DUPLICATE KEY (k)');
  await sql.rows(
    expand(`INSERT INTO t VALUES (1, 'a', {1,2}, hll_hash('x')), (2, 'a', {2,3}, hll_hash('y')),
      (3, 'b', {1,2,3}, hll_hash('x')), (4, 'b', {1,2,3,4,5}, hll_empty())`),
  );
  await sql.rows('CREATE TABLE digits (d INT)');
  await sql.rows('INSERT INTO digits VALUES (0), (1), (2), (3), (4), (5), (6), (7), (8), (9)');
  await sql.rows(`CREATE TABLE numbers AS SELECT a.d + 10 * b.d + 100 * c.d + 1000 * d.d + 10000 * e.d AS n
    FROM digits a, digits b, digits c, digits d, digits e`);
});
afterAll(() => server.stop());

const BITMAPS = `
  bitmap_empty() =>
  to_bitmap(10) => 10
  to_bitmap('18446744073709551615') => 18446744073709551615
  to_bitmap(18446744073709551616) =>
  to_bitmap(-1) =>
  to_bitmap('123ABC') =>
  to_bitmap('1e3') =>
  to_bitmap(NULL) =>
  to_bitmap_with_check('7') => 7
  to_bitmap_with_check(NULL) =>
  bitmap_from_string('2, 0, 1, 2, 18446744073709551615') => 0,1,2,18446744073709551615
  bitmap_from_string('-1, 0, 1, 2') => NULL
  bitmap_from_string('1,,2') => NULL
  bitmap_from_string(NULL) => NULL
  bitmap_hash('hello') => 1321743225
  bitmap_hash64('hello') => 15231136565543391023
  bitmap_hash(NULL) =>
  bitmap_or({1}, {2}, {10}, {0}, NULL) => 0,1,2,10
  bitmap_or(NULL, NULL) => NULL
  bitmap_and({1,2,3}, {1,2}, NULL) => NULL
  bitmap_xor({2,3}, {1,2,3,4}, {3,4,5}) => 1,3,5
  bitmap_xor({2,3}, NULL) => NULL
  bitmap_andnot({1,2,3}, NULL) => NULL
  bitmap_remove({1,2,3}, NULL) => NULL
  bitmap_remove({1,2,3}, -1) => 1,2,3
  sub_bitmap({1,0,1,2,3,1,5}, 0, 3) => 0,1,2
  sub_bitmap({1,0,1,2,3,1,5}, -3, 2) => 2,3
  sub_bitmap({1,0,1,2,3,1,5}, 2, 9223372036854775807) => 2,3,5
  sub_bitmap({1,2}, 2, 1) => NULL
  bitmap_subset_in_range({1,2,3,4,5}, 2, 3) => 2
  bitmap_subset_in_range({1,2,3,4,5}, 3, 2) => NULL
  bitmap_subset_limit({1,2,3,4,5}, 4, 3) => 4,5
  bitmap_subset_limit({1,2,3,4,5}, 0, 0) =>
  bitmap_subset_limit({1,2,3,4,5}, -1, 3) => NULL
  if(1 > 2, {1}, {2}) => 2
  coalesce(bitmap_from_string('x'), {3}) => 3
  CASE WHEN 1 > 2 THEN {1} END => NULL
  bitmap_remove((SELECT b FROM t WHERE k = 3), (SELECT min(k) FROM t)) => 2,3
  bitmap_and((SELECT b FROM t WHERE k = 1), (SELECT b FROM t WHERE k = 2)) => 2`;

const ANSWERS = `
  {1}, hll_hash(1), {1} IS NULL, bitmap_from_string('x') IS NULL => NULL|NULL|0|1
  * FROM t WHERE k = 1 => 1|a|NULL|NULL
  bitmap_count(NULL), bitmap_and_not_count({1}, NULL), bitmap_or_count({1,2,3}, {3,4,5}, {100}, NULL) => 0|0|6
  bitmap_contains({0}, -1), bitmap_contains(NULL, -1), bitmap_contains({0}, NULL) => 0|NULL|NULL
  bitmap_has_any({1}, NULL), bitmap_has_all(NULL, {1}), bitmap_has_all({}, {}), bitmap_min({}) => NULL|NULL|1|NULL
  g, bitmap_to_string(bitmap_union(b)), bitmap_to_string(bitmap_intersect(b)) FROM t GROUP BY g ORDER BY g => a|1,2,3|2;b|1,2,3,4,5|1,2,3
  bitmap_to_string(group_bitmap_xor(b)), bitmap_union_count(b), count(DISTINCT b), count(b) FROM t => 1,3,4,5|5|5|4
  bitmap_to_string(bitmap_intersect(if(k = 1, NULL, b))), bitmap_union_count(if(k = 4, NULL, b)) FROM t => 2,3|3
  intersect_count(b, k, 3, 4), intersect_count(b, g, 'a', 'b'), intersect_count(b, k, 1, 9) FROM t => 3|3|0
  bitmap_to_string(bitmap_agg(k - 2)), bitmap_union_int(k % 2 - 1) FROM t => 0,1,2|2
  bitmap_to_string(bitmap_union(b)), bitmap_to_string(bitmap_intersect(b)), bitmap_to_string(bitmap_agg(k)) FROM t WHERE k > 9 => ||
  bitmap_union_count(b), group_bitmap_xor(b) IS NULL, hll_union_agg(h), hll_union(h) IS NULL FROM t WHERE k > 9 => 0|1|0|0
  bitmap_union_count(b) OVER (ORDER BY k), hll_union_agg(h) OVER (ORDER BY k) FROM t ORDER BY k => 2|1;3|2;3|2;5|2
  bitmap_count(bitmap_intersect(b) OVER (PARTITION BY g)), bitmap_count(lag(b) OVER (ORDER BY k)) FROM t ORDER BY k => 1|0;1|2;3|2;3|3
  bitmap_union_count(b) FROM (SELECT b FROM t UNION ALL SELECT {9} UNION ALL SELECT NULL) u => 6
  bitmap_to_string(max_by(b, k)), bitmap_count(any_value(b)) > 0 FROM t => 1,2,3,4,5|1
  hll_union_agg(h), count(DISTINCT h), hll_cardinality(hll_raw_agg(h)) FROM t => 2|2|2
  hll_cardinality(hll_hash('')), hll_cardinality(hll_hash(NULL)), hll_cardinality(hll_empty()), hll_cardinality(NULL) => 1|0|0|0
  bitmap_and_count(a, b), bitmap_xor_count(a, b) FROM (SELECT bitmap_agg(n) a, bitmap_union(to_bitmap(n * 2)) b FROM numbers) u => 50000|100000`;

const REFUSALS = `
  bitmap_count(to_bitmap_with_check(-1)) => takes a number from 0 to 18446744073709551615, not -1
  bitmap_max({18446744073709551615}) => out of range
  CAST(b AS STRING) FROM t => Cannot convert bitmap to text
  CAST('1' AS BITMAP) => Cannot convert
  CAST(b AS HLL) FROM t => Cannot convert bitmap to hll
  bitmap_count(h) FROM t => takes (bitmap), not (hll)
  hll_hash(b) FROM t => takes (text), not (bitmap)
  k FROM t WHERE b => Cannot convert bitmap to boolean
  b = b FROM t => BITMAP cannot be used in a comparison
  h IN (NULL) FROM t => HLL cannot be used in a comparison
  k FROM t WHERE b IN (SELECT b FROM t) => BITMAP cannot be used in a comparison
  1 FROM t JOIN t u USING (b) => BITMAP cannot be used in a comparison
  nullif(b, b) FROM t => BITMAP cannot be used in nullif
  greatest(h, h) FROM t => HLL cannot be used in greatest
  b + 1 FROM t => not (bitmap, tinyint)
  min(b) FROM t => not (bitmap)
  max_by(k, h) FROM t => not (int, hll)
  sum(h) FROM t => not (hll)
  ndv(b) FROM t => not (bitmap)
  count(DISTINCT k, b) FROM t => BITMAP cannot be used in count(DISTINCT)
  coalesce(b, 'x') FROM t => no common type
  b FROM t UNION ALL SELECT h FROM t => no common type
  intersect_count(b, k, k) FROM t => must be a constant
  count(*) FROM t GROUP BY b => BITMAP cannot be used in
  k FROM t ORDER BY h => HLL cannot be used in
  DISTINCT b FROM t => BITMAP cannot be used in
  b FROM t UNION SELECT b FROM t => BITMAP cannot be used in
  b FROM t EXCEPT SELECT b FROM t => BITMAP cannot be used in
  rank() OVER (PARTITION BY b ORDER BY k) FROM t => BITMAP cannot be used in
  rank() OVER (ORDER BY b) FROM t => BITMAP cannot be used in
  group_concat(g ORDER BY b) FROM t => BITMAP cannot be used in`;

test.each(cases(BITMAPS))('%s holds %s', async (bitmap, expected) => {
  expect(await select(`bitmap_to_string(${bitmap})`)).toBe(expected);
});

test.each(cases(ANSWERS))('SELECT %s', async (query, expected) => expect(await select(query)).toBe(expected));

test.each(cases(REFUSALS))('SELECT %s is refused', (query, message) => expect(select(query)).rejects.toThrow(message));

describe('bitmaps agree with sets', () => {
  type Members = readonly bigint[];
  interface Sample {
    a: Members;
    b: Members;
    c: Members;
    x: bigint;
    y: bigint;
  }

  const sorted = (members: Members) => [...new Set(members)].sort((p, q) => (p < q ? -1 : 1));
  const and = (a: Members, b: Members) => a.filter((member) => b.includes(member));
  const not = (a: Members, b: Members) => a.filter((member) => !b.includes(member));
  const xor = (a: Members, b: Members) => sorted([...not(a, b), ...not(b, a)]);

  const MODELS: Record<string, (sample: Sample) => Members | bigint | number | boolean | undefined> = {
    'bitmap_to_string(a)': ({ a }) => a,
    'bitmap_to_string(bitmap_and(a, b, c))': ({ a, b, c }) => and(and(a, b), c),
    'bitmap_to_string(bitmap_or(a, b, c))': ({ a, b, c }) => sorted([...a, ...b, ...c]),
    'bitmap_to_string(bitmap_xor(a, b, c))': ({ a, b, c }) => xor(xor(a, b), c),
    'bitmap_to_string(bitmap_not(bitmap_or(a, c), bitmap_xor(b, c)))': ({ a, b, c }) =>
      not(sorted([...a, ...c]), xor(b, c)),
    'bitmap_and_count(a, b)': ({ a, b }) => and(a, b).length,
    'bitmap_or_count(a, b)': ({ a, b }) => new Set([...a, ...b]).size,
    'bitmap_xor_count(a, b)': ({ a, b }) => xor(a, b).length,
    'bitmap_andnot_count(a, b)': ({ a, b }) => not(a, b).length,
    'bitmap_contains(a, x)': ({ a, x }) => a.includes(x),
    'bitmap_has_any(a, b)': ({ a, b }) => and(a, b).length > 0,
    'bitmap_has_all(a, b)': ({ a, b }) => not(b, a).length === 0,
    'bitmap_min(bitmap_subset_in_range(a, 0, 99))': ({ a }) => a.find((member) => member < 99n),
    'bitmap_max(bitmap_subset_in_range(a, x, y))': ({ a, x, y }) => a.filter((m) => m >= x && m < y).at(-1),
    'bitmap_to_string(bitmap_remove(a, x))': ({ a, x }) => not(a, [x]),
    'bitmap_to_string(bitmap_subset_limit(a, x, y))': ({ a, x, y }) => a.filter((m) => m >= x).slice(0, Number(y)),
    'bitmap_to_string(sub_bitmap(a, x - 4, y))': ({ a, x, y }) =>
      y > 0 && Math.abs(Number(x) - 4) < a.length ? a.slice(Number(x) - 4).slice(0, Number(y)) : undefined,
  };

  const small = fc.bigInt({ min: 0n, max: 11n });
  const members = fc.array(fc.oneof({ weight: 6, arbitrary: small }, fc.constantFrom(2n ** 63n, 2n ** 64n - 1n)));
  const samples = fc.sample(fc.record({ a: members, b: members, c: members, x: small, y: small }), {
    seed: 4,
    numRuns: 200,
  });
  const models = samples.map(({ a, b, c, x, y }) => ({ a: sorted(a), b: sorted(b), c: sorted(c), x, y }));

  beforeAll(async () => {
    await sql.rows('CREATE TABLE spelt (k INT, a STRING, b STRING, c STRING, x INT, y INT)');
    const rows = samples.map(
      ({ a, b, c, x, y }, k) => `(${k}, '${a.join()}', '${b.join()}', '${c.join()}', ${x}, ${y})`,
    );
    await sql.rows(`INSERT INTO spelt VALUES ${rows.join()}`);
    await sql.rows('CREATE TABLE sets (k INT, a BITMAP, b BITMAP, c BITMAP, x INT, y INT) DUPLICATE KEY (k)');
    await sql.rows(
      'INSERT INTO sets SELECT k, bitmap_from_string(a), bitmap_from_string(b), bitmap_from_string(c), x, y FROM spelt',
    );
  });

  test.each(Object.entries(MODELS))('%s', async (call, model) => {
    const expected = models.map(model).map((value) => (typeof value === 'boolean' ? Number(value) : (value ?? 'NULL')));
    expect((await select(`${call} FROM sets ORDER BY k`)).split(';')).toEqual(expected.map(String));
  });

  test.each([
    ['bitmap_union', (a: Members, b: Members) => sorted([...a, ...b])],
    ['bitmap_intersect', and],
    ['group_bitmap_xor', xor],
  ])('%s', async (name, combine) => {
    const expected = Array.from({ length: 70 }, (_, group) =>
      models.flatMap(({ a }, k): Members[] => (k % 70 === group ? [a] : [])).reduce(combine),
    );
    expect(await select(`bitmap_to_string(${name}(a)) FROM sets GROUP BY k % 70 ORDER BY k % 70`)).toBe(
      expected.join(';'),
    );
  });
});

test('bitmap_hash is MurmurHash3 at every length', async () => {
  const rotate = (word: number, places: number) => (word << places) | (word >>> (32 - places));
  function murmur(text: string) {
    const bytes = Buffer.from(text);
    const padded = Buffer.concat([bytes, Buffer.alloc(4)]);
    let hash = 104729;
    for (let at = 0; at < bytes.length; at += 4) {
      hash ^= Math.imul(rotate(Math.imul(padded.readInt32LE(at), 0xcc9e2d51), 15), 0x1b873593);
      if (at + 4 <= bytes.length) hash = (Math.imul(rotate(hash, 13), 5) + 0xe6546b64) | 0;
    }
    hash ^= bytes.length;
    hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
    hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
    return (hash ^ (hash >>> 16)) >>> 0;
  }
  const text = 'abcdé数据 warehouse';
  const expected = Array.from({ length: text.length + 1 }, (_, length) => murmur(text.slice(0, length)));
  const query = `bitmap_to_string(bitmap_hash(left('${text}', n))) FROM numbers WHERE n <= ${text.length} ORDER BY n`;
  expect(await select(query)).toBe(expected.join(';'));
});

describe('an HLL', () => {
  const estimate = async (count: number) =>
    Number(await select(`hll_union_agg(hll_hash(n)) FROM numbers WHERE n < ${count}`));

  test.each([1, 2, 159, 160])('counts %i values exactly, however often they occur', async (count) => {
    expect(await select(`hll_union_agg(hll_hash(n % ${count})) FROM numbers WHERE n < 1000`)).toBe(String(count));
  });

  test.each([161, 1000, 10_000, 40_000, 60_000, 100_000])('counts %i values within 2 percent', async (count) => {
    expect(Math.abs((await estimate(count)) / count - 1)).toBeLessThan(0.02);
  });

  test.each([
    [150, 'n % 7'],
    [300, 'n % 7'],
    [20_000, 'n % 3'],
    [20_000, 'n % 50'],
    [20_000, 'CASE WHEN n < 500 THEN n WHEN n < 2000 THEN 500 + n DIV 100 WHEN n < 3000 THEN -1 ELSE -2 END'],
  ])('of %i values is the same when merged from groups by %s', async (count, key) => {
    const parts = `SELECT hll_union(hll_hash(n)) h FROM numbers WHERE n < ${count} GROUP BY ${key}`;
    expect(Number(await select(`hll_union_agg(h) FROM (${parts}) u`))).toBe(await estimate(count));
  });
});

test('an Aggregate table merges bitmaps and HLLs over several inserts', async () => {
  await sql.rows('CREATE TABLE visits (page INT, ids BITMAP BITMAP_UNION, seen HLL HLL_UNION) AGGREGATE KEY (page)');
  const insert = (page: string, where: string) =>
    sql.rows(`INSERT INTO visits SELECT ${page}, to_bitmap(n), hll_hash(n) FROM numbers WHERE ${where}`);
  await insert('n % 2', 'n < 100');
  await insert('n % 2', 'n BETWEEN 50 AND 199');
  await sql.rows('INSERT INTO visits (page) VALUES (1), (2)');
  const perPage = 'page, bitmap_count(ids), hll_cardinality(seen), ids IS NULL FROM visits ORDER BY page';
  expect(await select(perPage)).toBe('0|100|100|0;1|100|100|0;2|0|0|0');

  await insert('0', 'n < 20000');
  await insert('0', 'n BETWEEN 10000 AND 29999');
  const direct = await select('hll_union_agg(hll_hash(n)) FROM numbers WHERE n < 30000');
  expect(await select(perPage)).toBe(`0|30000|${direct}|0;1|100|100|0;2|0|0|0`);
  expect(await select('count(DISTINCT ids), count(DISTINCT seen) FROM visits')).toBe(`30000|${direct}`);
});
