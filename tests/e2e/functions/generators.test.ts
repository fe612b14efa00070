import { expect, test } from 'vitest';
import { useAnswers } from './answers';

const { answers, refusals, rows, select } = useAnswers(
  'CREATE TABLE bags (k INT, a ARRAY<INT>, m MAP<STRING, INT>, s STRING, j STRING, v VARIANT, p STRUCT<x:INT, k:STRING>)',
  `INSERT INTO bags VALUES
    (1, [5, NULL], {'p': 1, 'q': NULL}, 'x,,y', '[1.9, "2", "z", null]', '{"Rows": [{"n": 3}, {"n": 4}]}', {7, 'in'}),
    (2, [], {}, '', '{"a": "b", "c": [1]}', '{}', NULL),
    (3, NULL, NULL, NULL, 'no json', NULL, NULL)`,
);

answers(
  'arrays and maps',
  `k, e FROM bags LATERAL VIEW explode(a) w AS e ORDER BY k, e => 1|NULL;1|5
  k, e FROM bags LATERAL VIEW explode_outer(a) w AS e ORDER BY k, e => 1|NULL;1|5;2|NULL;3|NULL
  k, e FROM bags LATERAL VIEW OUTER explode(a) w AS e WHERE k > 1 ORDER BY k => 2|NULL;3|NULL
  k, e, f FROM bags LATERAL VIEW explode(a, ['u']) w AS e, f ORDER BY k, e => 1|NULL|NULL;1|5|u;2|NULL|u;3|NULL|u
  k, i, e FROM bags LATERAL VIEW posexplode_outer(a) w AS i, e ORDER BY k, i => 1|0|5;1|1|NULL;2|NULL|NULL;3|NULL|NULL
  k, x, y FROM bags LATERAL VIEW explode_map(m) w AS x, y ORDER BY x => 1|p|1;1|q|NULL
  e FROM bags LATERAL VIEW explode_map(m) w AS e WHERE e.col2 = 1 => {"col1":"p", "col2":1}
  x, y FROM bags LATERAL VIEW explode([p]) w AS x, y WHERE k = 1 => 7|in
  * FROM unnest(['a', 'b']) WITH ORDINALITY ORDER BY ordinality => 0|a;1|b
  x, y FROM bags, unnest(m) u (x, y) ORDER BY x => p|1;q|NULL`,
);

answers(
  'text, numbers and bitmaps',
  `k, e FROM bags LATERAL VIEW explode_split(s, ',') w AS e ORDER BY k, e => 1|;1|x;1|y;2|
  e FROM (SELECT 1) x LATERAL VIEW explode_split('ab', '') w AS e ORDER BY e => a;b
  count(*) FROM bags LATERAL VIEW explode_split(s, NULL) w AS e => 0
  k, e FROM bags LATERAL VIEW explode_numbers(k - 1) w AS e ORDER BY k, e => 2|0;3|0;3|1
  k, e FROM bags LATERAL VIEW explode_numbers_outer(2 - k) w AS e ORDER BY k => 1|0;2|NULL;3|NULL
  count(*), max(e) FROM bags LATERAL VIEW explode_numbers(1000000) w AS e => 3000000|999999
  e FROM (SELECT bitmap_from_string('9,4294967296') b) x LATERAL VIEW explode_bitmap(b) w AS e ORDER BY e => 9;4294967296
  e FROM (SELECT bitmap_empty() b) x LATERAL VIEW explode_bitmap_outer(b) w AS e => NULL`,
);

answers(
  'documents',
  `e FROM bags LATERAL VIEW explode_json_array_int(j) w AS e ORDER BY e => NULL;NULL;1;2
  sum(e) FROM bags LATERAL VIEW explode_json_array_double(j) w AS e => 3.9
  e FROM bags LATERAL VIEW explode_json_array_string(j) w AS e ORDER BY e => NULL;1.9;2;z
  e FROM (SELECT '[{"a": "b"}]' j) x LATERAL VIEW explode_json_array_json(j) w AS e => {"a":"b"}
  k, e FROM bags LATERAL VIEW explode_json_array_int_outer(j) w AS e WHERE k > 1 ORDER BY k => 2|NULL;3|NULL
  x, y FROM bags LATERAL VIEW explode_json_object(j) w AS x, y ORDER BY x => a|"b";c|[1]
  x, y FROM bags LATERAL VIEW json_each_text(j) w AS x, y ORDER BY x => a|b;c|[1]
  sum(CAST(e.n AS INT)) FROM bags LATERAL VIEW explode_variant_array(v.Rows) w AS e => 7`,
);

answers(
  'lateral views among other clauses',
  `k, e, f FROM bags LATERAL VIEW explode_numbers(k) w AS e LATERAL VIEW explode_numbers(e) w AS f ORDER BY k, e, f => 2|1|0;3|1|0;3|2|0;3|2|1
  t.k, e FROM t LEFT JOIN bags LATERAL VIEW explode(a) w AS e ON t.k + 3 = e WHERE t.k < 3 ORDER BY 1 => 1|NULL;2|5
  count(*) FROM bags LATERAL VIEW explode(a) w AS e, t x => 8
  e, x FROM bags LATERAL VIEW explode(a) w AS e LATERAL VIEW explode_map(m) u AS x, y WHERE e > y => 5|p
  k, (SELECT count(*) FROM bags b LATERAL VIEW explode_numbers(t.k) w AS e) FROM t WHERE k < 3 ORDER BY k => 1|3;2|6`,
);

answers(
  'members of columns',
  `p.x, bags.p.x, f.bags.p.k, m.p FROM bags WHERE k = 1 => 7|7|in|1
  p.k, p.p.k FROM bags p WHERE k = 1 => 1|in
  array_map(e -> e.x + 1, [p]) FROM bags WHERE k = 1 => [8]
  p.x, count(*) FROM bags GROUP BY p.x ORDER BY p.x => NULL|2;7|1`,
);

refusals(`explode(a) FROM bags => explode() can stand only after LATERAL VIEW
  1 FROM bags LATERAL VIEW explod(a) w AS e => Did you mean 'explode'?
  1 FROM bags LATERAL VIEW explode(k) w AS e => takes arrays, not int
  1 FROM bags LATERAL VIEW explode(a) w AS e, f => 'w' has 1 columns, but 2 names
  1 FROM bags LATERAL VIEW explode([sum(k)]) w AS e => cannot stand in LATERAL VIEW
  1 FROM bags RIGHT JOIN unnest(a) u (e) ON true => UNNEST in any join but
  unnest(a), count(*) FROM bags GROUP BY a => of a query that groups
  k.x FROM bags => Unknown column 'k.x'
  k FROM bags ORDER BY v.n => VARIANT cannot be used in ORDER BY`);

test('a view keeps the columns that its * stood for', async () => {
  await rows('CREATE TABLE growing (k INT)');
  await rows('INSERT INTO growing VALUES (1)');
  await rows('CREATE VIEW counted AS SELECT * FROM growing LATERAL VIEW explode_numbers(k) w AS e');
  await rows('ALTER TABLE growing ADD COLUMN e INT');
  expect(await select('* FROM counted')).toBe('1|0');
});

answers(
  'stack',
  `
  a, b FROM (SELECT 1) one LATERAL VIEW stack(2, 1, 2, 3) s AS a, b ORDER BY a => 1|2;3|NULL
  a, b FROM (SELECT 1) one LATERAL VIEW stack(3, 1, 'a', 2, 'b', 3, 'c') s AS a, b ORDER BY a => 1|a;2|b;3|c
  a FROM (SELECT 1) one LATERAL VIEW stack(4, 1, 2, 3) s AS a ORDER BY a => NULL;1;2;3
  k, name, x FROM t LATERAL VIEW stack(2, 'n', n, 'd', d) s AS name, x WHERE k < 3 ORDER BY k, name => 1|d|1.00;1|n|2.00;2|d|2.00;2|n|NULL`,
);

refusals(`
  a FROM t LATERAL VIEW stack(k, 1) s AS a => A number of rows of stack that is not a literal
  a FROM t LATERAL VIEW stack(0, 1) s AS a => must be an integer from 1 to 10000
  a FROM t LATERAL VIEW stack(1.5, 1) s AS a => must be an integer from 1 to 10000
  a FROM t LATERAL VIEW stack(10001, 1) s AS a => must be an integer from 1 to 10000`);
