import { useAnswers } from './answers';

const { answers, refusals, types } = useAnswers(
  'CREATE TABLE n (k INT, a ARRAY<INT>, s STRUCT<x:INT, y:STRING>, m MAP<STRING, INT>, j JSON)',
  `INSERT INTO n (k, a, s, m) VALUES (1, [7, 0], {7, 'b'}, {'p': 1}), (2, [7, NULL], {7, NULL}, {'p': NULL}),
    (3, NULL, NULL, NULL), (4, [7], {NULL, 'z'}, {}), (5, [], {8, 'a'}, {'q': 0}), (6, [7, NULL], {7, NULL}, {'p': NULL})`,
);

const { raw } = String;

answers(
  'as text',
  raw`
  [1, NULL], [true, false], [0.5, 10.25], CAST([] AS STRING) => [1, null]|[1, 0]|[0.50, 10.25]|[]
  ['a"b', '', 'null', NULL] => ["a"b", "", "null", null]
  [DATE '2024-01-31'], [CAST('10.0.0.1' AS IPV4)] => ["2024-01-31"]|["10.0.0.1"]
  [CAST(0.1 AS DOUBLE) + 0.2, CAST('-inf' AS DOUBLE), CAST('nan' AS DOUBLE)] => [0.3, -Infinity, NaN]
  [CAST(1.1 AS FLOAT), CAST(12345678 AS FLOAT)] => [1.1, 1.234568e+07]
  map('k', [1], NULL, NULL), {1, {'a': 'b'}} => {"k":[1], null:null}|{"col1":1, "col2":{"a":"b"}}
  CAST({1} AS STRUCT<${'`'}it's $0${'`'}:INT>) => {"it's $0":1}`,
);

answers(
  'from text',
  raw`
  CAST('[4, "5", x, null, 6.9,]' AS ARRAY<INT>) => [4, 5, null, null, 6, null]
  CAST('[a b, "c,d" , ''e]'', "null", null]' AS ARRAY<STRING>) => ["a b", "c,d", "e]", "null", null]
  CAST('["null",null,"",x]' AS ARRAY<STRING>) => ["null", null, "", "x"]
  CAST('["\\u00e9\\"\\\\"]' AS ARRAY<STRING>)[1] => é"\
  CAST(' [1]' AS ARRAY<INT>), CAST('[1' AS ARRAY<INT>), CAST('[ ]' AS ARRAY<INT>) => NULL|NULL|[]
  CAST('[[1], 2, null, []]' AS ARRAY<ARRAY<INT>>) => [[1], null, null, []]
  CAST('["2024-01-01T00:00:00Z"]' AS ARRAY<DATETIME>) => ["2024-01-01 08:00:00"]
  CAST('{ 1 : 2, "3":x, 01:5}' AS MAP<INT, INT>) => {3:null, 1:5}
  CAST('{1:2, 3}' AS MAP<INT, INT>), CAST('{}' AS MAP<INT, INT>) => NULL|{}
  CAST('{"A":1, b:[2]}' AS STRUCT<a:INT, b:ARRAY<INT>>) => {"a":1, "b":[2]}
  CAST('{x, y}' AS STRUCT<a:INT, b:STRING>) => {"a":null, "b":"y"}
  CAST('{b:1, a:2}' AS STRUCT<a:INT, b:INT>), CAST('{a:1, 2}' AS STRUCT<a:INT, b:INT>), CAST('{1}' AS STRUCT<a:INT, b:INT>) => NULL|NULL|NULL
  CAST(concat('[', s, ']') AS ARRAY<BIGINT>) FROM t ORDER BY k => [9007199254740993];[null];[null];[1]`,
);

answers(
  'member by member',
  `
  CAST([1.9, 300] AS ARRAY<TINYINT>), CAST(['abc'] AS ARRAY<CHAR(1)>) => [1, null]|["abc"]
  CAST({'a': 1, 'b': 2, '3': 3} AS MAP<INT, STRING>) => {null:"2", 3:"3"}
  CAST(s AS STRUCT<y:STRING, x:INT>) FROM n WHERE k IN (1, 3) ORDER BY k => {"y":"7", "x":null};NULL
  if(k = 1, a, [0.5]) FROM n WHERE k < 3 ORDER BY k => [7.0, 0.0];[0.5]`,
);

types(`
  coalesce([n], [id], [NULL]) => array<bigint>
  if(k = 1, map(g, n), map('x', d)) => map<text,decimal(15,2)>
  struct(NULL, day) => struct<col1:tinyint,col2:date>`);

answers(
  'order and equality',
  `
  k FROM n ORDER BY a, k => 3;5;4;2;6;1
  k FROM n ORDER BY a DESC, k => 1;2;6;4;5;3
  k FROM n ORDER BY a NULLS LAST, k => 5;4;1;2;6;3
  k FROM n ORDER BY s, k => 3;4;2;6;1;5
  k FROM n ORDER BY m, k => 3;4;2;6;1;5
  DISTINCT a FROM n ORDER BY a => NULL;[];[7];[7, null];[7, 0]
  count(*) FROM n GROUP BY s ORDER BY s => 1;1;2;1;1
  dense_rank() OVER (ORDER BY a) FROM n ORDER BY k => 5;4;1;3;2;4
  a = [7, NULL], a > [7, 0], a <=> NULL FROM n WHERE k < 4 ORDER BY k => 0|0|0;1|1|0;NULL|NULL|1
  k FROM n WHERE s IN ({7, NULL}, {8, 'a'}) ORDER BY k => 2;5;6
  k FROM n WHERE a NOT IN (SELECT a FROM n WHERE k = 2) ORDER BY k => 1;4;5
  count(*) FROM n WHERE a = [7.1] => 0
  count(*) FROM n WHERE s = {8.1, 'a'} => 0
  k FROM n WHERE a = '[7]' => 4
  x.k, y.k FROM n x JOIN n y ON x.a = y.a AND x.k < y.k => 2|6
  a FROM n INTERSECT SELECT [7, NULL] => [7, null]`,
);

refusals(`
  CAST([1] AS INT) => Cannot convert array<tinyint> to int
  CAST({1, 2} AS STRUCT<a:INT>) => Cannot convert
  CAST([[1]] AS ARRAY<INT>) => Cannot convert
  if(true, [1], {1: 1}) => no common type
  k FROM n ORDER BY [j] => JSON cannot be used in ORDER BY
  CAST(NULL AS STRUCT<a:INT, A:INT>) => Duplicate
  CAST(NULL AS STRUCT<INT>) => needs a name
  CAST(NULL AS MAP<INT>) => takes two types
  CAST(NULL AS ${'ARRAY<'.repeat(10)}INT${'>'.repeat(10)}) => at most 9 deep`);
