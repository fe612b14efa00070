import { expect, test } from 'vitest';
import { useAnswers } from './answers';

const { raw } = String;

const { answers, refusals, rows, select, types } = useAnswers(
  'CREATE TABLE docs (k INT, j JSON, s STRING, path STRING)',
  `INSERT INTO docs VALUES
    (1, '{"a": {"b": [10, 2.50, "x"]}, "n": null}', '{"a": 1}', '$.a.b[last]'),
    (2, '"123"', '{"a": ', '$[0]'), (3, NULL, NULL, '$'), (4, 'null', '7', NULL)`,
  'CREATE TABLE events (k INT, v VARIANT)',
  `INSERT INTO events VALUES
    (1, '{"user": {"id": 9007199254740993, "Name": "ann"}, "n": 9, "tags": ["a", "b"], "gone": null}'),
    (2, '{"n": 1000, "day": "2024-02-29", "ok": true, "a.b": 1.5}'), (3, 'plain words'), (4, NULL)`,
);

answers(
  'text to JSON',
  raw`
  CAST(' { "b" : [1, true, null], "a": "x", "b": 2 } ' AS JSON) => {"b":[1,true,null],"a":"x","b":2}
  CAST('[1.0, 1.50, 1e2, 1E-7, -0, 1e300]' AS JSON) => [1,1.5,100,1e-07,0,1e+300]
  CAST('[170141183460469231731687303715884105727, 0.12345678901234567890123]' AS JSON) => [170141183460469231731687303715884105727,0.12345678901234567890123]
  CAST('"\\u00e9\\/\\u001F\\ud83d\\ude00"' AS JSON) => "é/\u001f😀"
  CAST('[1,]' AS JSON), CAST('' AS JSON), CAST('NaN' AS JSON), CAST('01' AS JSON), CAST('1e999' AS JSON), CAST('"\\ud800"' AS JSON) => NULL|NULL|NULL|NULL|NULL|NULL
  json_valid(concat(repeat('[', 100), repeat(']', 100))), json_valid(concat(repeat('[', 101), repeat(']', 101))) => 1|0
  j, j IS NULL FROM docs ORDER BY k => {"a":{"b":[10,2.5,"x"]},"n":null}|0;"123"|0;NULL|1;null|0
  json_valid(s), json_valid(j), json_parse_error_to_null(s), json_parse_error_to_value(s), json_parse_error_to_value(s, '[]') FROM docs ORDER BY k => 1|1|{"a":1}|{"a":1}|{"a":1};0|1|NULL|{}|[];NULL|NULL|NULL|NULL|NULL;1|1|7|7|7
  json_parse(s) FROM docs WHERE k <> 2 ORDER BY k => {"a":1};NULL;7`,
);

answers(
  'JSON to other types',
  raw`
  CAST(j AS STRING), CAST(j AS INT) FROM docs WHERE k > 1 ORDER BY k => 123|123;NULL|NULL;NULL|NULL
  CAST(json_parse('-1.9') AS INT), CAST(json_parse('1e3') AS INT), CAST(json_parse('200') AS TINYINT), CAST(json_parse('true') AS DOUBLE), CAST(json_parse('[1]') AS INT) => -1|1000|NULL|1|NULL
  CAST(json_parse('-9223372036854775809') AS BIGINT), CAST(json_parse('12345678901234567890.123456789') AS DECIMAL(30, 9)) => NULL|12345678901234567890.123456789
  CAST(json_parse('123') AS BOOLEAN), CAST(json_parse('0.0') AS BOOLEAN), CAST(to_json('true') AS BOOLEAN), CAST(json_parse('{}') AS BOOLEAN) => 1|0|1|NULL
  CAST(to_json('2024-02-29') AS DATE), CAST(to_json('10.0.0.1') AS IPV4), CAST(json_parse('[1.0]') AS VARCHAR(2)) => 2024-02-29|10.0.0.1|[1
  CAST(json_parse('[10, "20", 200, null, 1.5]') AS ARRAY<TINYINT>), CAST(json_parse('{}') AS ARRAY<INT>), CAST(to_json('[1, 2]') AS ARRAY<INT>) => [10, 20, null, null, 1]|NULL|[1, 2]
  CAST(json_parse('[["a"], [], null]') AS ARRAY<ARRAY<STRING>>) => [["a"], [], null]
  CAST(json_parse('{"b": [1.5], "a": "7"}') AS STRUCT<a: INT, b: ARRAY<DOUBLE>>), CAST(json_parse('{"a": 1, "c": 2}') AS STRUCT<a: INT>) => {"a":7, "b":[1.5]}|NULL
  CAST(json_parse('{"1": "x", "2": null, "1": "y"}') AS MAP<INT, STRING>) => {1:"x", 2:null}`,
);

answers(
  'values to JSON',
  raw`
  to_json('[1]'), to_json(true), to_json(1.50), to_json(CAST(2 AS DOUBLE)), to_json(DATE '2024-01-31'), to_json(NULL) => "[1]"|true|1.50|2|"2024-01-31"|NULL
  CAST([1.5, NULL, 2] AS JSON), to_json([['a"'], []]), to_json(named_struct('it''s $0', [true], 'b', NULL)), to_json(map(1, 'x', 2, NULL)) => [1.5,null,2.0]|[["a\""],[]]|{"it's $0":[true],"b":null}|{"1":"x","2":null}
  to_json(CAST('-inf' AS DOUBLE)), CAST(to_json(CAST('nan' AS DOUBLE)) AS DOUBLE) => "-Infinity"|NaN
  json_array(), json_array(1, 'a', NULL, json_parse('{}')), json_array_ignore_null(NULL, 1, json_parse('null')), json_array_ignore_null(NULL) => []|[1,"a",null,{}]|[1,null]|[]
  json_object(), json_object(k, n, 'k', json_array(g)) FROM t WHERE k = 2 => {}|{"2":null,"k":["a"]}
  json_quote('a"b\\\n'), json_quote(unhex('1B')), json_quote(NULL) => "a\"b\\\n"|"\u001b"|NULL
  json_unquote('"a\\u0041"'), json_unquote('"'), json_unquote('a"'), json_unquote(to_json('"a" "b"')) => aA|"|a"|"a" "b"`,
);

const DOC = `'{"a": [1, {"b": 2.0}, [3]], "b": "x", "c d": null, "e.f": {"b": 4}}'`;

answers(
  'paths',
  raw`
  json_extract(j, path) FROM docs ORDER BY k => "x";"123";NULL;NULL
  json_extract(${DOC}, '$.a[1].b'), json_extract(${DOC}, '$.a.[last - 1]'), json_extract(${DOC}, '$.a[-1][0][0]'), json_extract(${DOC}, '$.a[3]') => 2|{"b":2}|3|NULL
  json_extract(${DOC}, '$."e.f".b'), json_extract(${DOC}, '$."c d"'), json_extract(${DOC}, '$[0].b'), json_extract(${DOC}, '$.B') => 4|null|"x"|NULL
  json_extract(${DOC}, '$.*.b'), json_extract(${DOC}, '$**.b'), json_extract(${DOC}, '$.a**.b'), json_extract(${DOC}, '$.b[*]') => [4]|[2,"x",4]|[2]|NULL
  json_extract(${DOC}, '$.b', '$.z', '$.a[*]'), json_extract(${DOC}, '$.y', '$.z'), json_extract(${DOC}, '$.b', NULL) => ["x",1,{"b":2},[3]]|NULL|NULL
  json_extract(json_object('p', 1.50, 'q', 0.0000001), '$.p'), json_extract(json_array(1.50, 0.0000001), '$') => 1.50|[1.50,0.0000001]
  get_json_string(${DOC}, '$.b'), get_json_string(${DOC}, '$.a'), get_json_string(${DOC}, '$."c d"'), get_json_string('{', '$.a') => x|[1,{"b":2},[3]]|NULL|NULL
  get_json_int('[2147483648]', '$[0]'), get_json_bigint('[9007199254740993]', '$[0]'), get_json_double('["1.5"]', '$[0]'), json_extract_bool('[false]', '$[0]'), jsonb_extract_largeint('18446744073709551616', '$') => NULL|9007199254740993|1.5|0|18446744073709551616
  json_extract_no_quotes(json_array('"a"'), '$[0]'), json_extract_no_quotes('[1]', '$[0]') => "a"|1
  json_extract_isnull(j, '$.n'), json_exists_path(j, '$.n'), strip_null_value(json_extract(j, '$.n')) FROM docs WHERE k < 4 ORDER BY k => 1|1|NULL;NULL|0|NULL;NULL|NULL|NULL
  json_type('1'), json_type('1.0'), json_type('2147483648'), json_type('9223372036854775808'), json_type('[true]', '$[0]'), json_type(${DOC}, '$.a'), json_type('null'), json_type('{}', '$.a') => int|double|bigint|largeint|bool|array|null|NULL
  json_length(${DOC}), json_length(${DOC}, '$.a'), json_length('"abc"'), json_length('[]'), json_length('[]', '$.a') => 4|3|1|0|NULL
  json_keys('{"2": 0, "1": 0}'), json_keys(${DOC}, '$.a[1]'), json_keys('{}'), json_keys('[]') => ["2", "1"]|["b"]|[]|NULL`,
);

answers(
  'searching',
  raw`
  json_contains('[1, [2, 3], 1]', '[3, 1]'), json_contains('[1]', '[1, 2]'), json_contains('1', '[1]'), json_contains('[1]', '1.0'), json_contains('["1"]', '"1"') => 1|0|0|0|1
  json_contains(${DOC}, '{"a": {"b": 2.0}}'), json_contains(${DOC}, '3', '$.a'), json_contains(${DOC}, '3', '$.z'), json_contains(json_array(1.50), '1.5') => 1|1|NULL|1
  json_search('["abc", {"k y": "a_c"}, "ac"]', 'ONE', 'a_c'), json_search('["abc", {"k y": "a_c"}]', 'all', 'a\\_c'), json_search('["abc", 1, "ac"]', 'all', 'a%c'), json_search('[1]', 'all', '%') => "$[0]"|"$[1].\"k y\""|["$[2]","$[0]"]|NULL`,
);

answers(
  'changing',
  raw`
  json_set('{"a": 1}', '$.a', 'x', '$.b', [1], '$.b[5]', NULL, '$.c.d', 2) => {"a":"x","b":[1,null]}
  json_insert('{"a": 1}', '$.a', 2, '$.b', true, '$.a[1]', 3, '$', 4) => {"a":[1,3],"b":true}
  json_replace('{"a": [1, 2]}', '$.a[last]', 9, '$.b', 2, '$.a[0][0]', 8) => {"a":[8,9]}
  json_set(j, path, k) FROM docs ORDER BY k => {"a":{"b":[10,2.5,1]},"n":null};2;NULL;NULL
  json_remove('[1, 2, 3, 4]', '$[0]', '$[0]', '$[9]'), json_remove(${DOC}, '$.a', '$."e.f".b', '$.b[0]'), json_remove('[]', NULL) => [3,4]|{"b":"x","c d":null,"e.f":{}}|NULL
  sort_json_object_keys('{"b": [{"z": 1, "y": 2}], "😀": 1, "～": 2, "a": 1, "b": 3}') => {"a":1,"b":[{"y":2,"z":1}],"～":2,"😀":1}
  normalize_json_numbers_to_double(json_array(1, 2.50, 9007199254740993)), json_type(normalize_json_numbers_to_double('1')) => [1,2.5,9007199254740992]|double
  json_object_flatten('{"a": {"b": {"c": 1}, "d": {}}, "e": [{"f": 1}]}'), json_object_flatten('3') => {"a.b.c":1,"a.d":{},"e":[{"f":1}]}|3`,
);

answers(
  "the hashes in Doris's manual",
  `
  json_hash('123'), json_hash('{"b": 456, "a": 123}') => 5279066513252500087|82454694884268544
  json_hash('{"a": 123, "a": 456}'), json_hash(normalize_json_numbers_to_double('123')) => -7416836614234106918|4028523408277343359`,
);

answers(
  'VARIANT',
  raw`
  v FROM events ORDER BY k => {"n":9,"tags":["a","b"],"user":{"Name":"ann","id":9007199254740993}};{"a.b":1.5,"day":"2024-02-29","n":1000,"ok":true};plain words;NULL
  v['user']['Name'], v['user']['name'], v['tags'][0], v['tags'][-1], v['tags'][2], v['n'][0], v['gone'] FROM events WHERE k = 1 => ann|NULL|a|b|NULL|NULL|NULL
  v['a.b'], v[concat('o', 'k')], v['*'], v[''], v['"'], v[NULL] FROM events WHERE k = 2 => 1.5|true|NULL|NULL|NULL|NULL
  v.user.Name, events.v.n FROM events WHERE k = 1 => ann|9
  k FROM events WHERE v['n'] > 10 => 2
  k FROM events WHERE v['n'] IN (9, 10) AND v['user']['Name'] = 'ann' AND v['user']['id'] <> 9007199254740992 => 1
  k FROM events WHERE v['ok'] AND v['day'] > DATE '2024-02-28' => 2
  sum(v['n']), count(v['n']), max(CAST(v['n'] AS INT)) FROM events => 1009|2|1000
  upper(v['user']['Name']), v['n'] + 1, CAST(v['tags'] AS ARRAY<STRING>), json_length(v), coalesce(v['none'], 'none') FROM events WHERE k = 1 => ANN|10|["a", "b"]|3|none
  year(v['day']), coalesce(v['n'], 0), CAST(v['day'] AS JSON) FROM events WHERE k = 2 => 2024|1000|"2024-02-29"
  count(DISTINCT v) FROM (SELECT parse_to_variant('{"a": 1, "b": 2}') AS v UNION ALL SELECT CAST('{"b":2,"a":1}' AS VARIANT)) x => 1
  variant_type(v) FROM events WHERE k IN (1, 3) ORDER BY k => {"n":"tinyint","tags":"array<string>","user.Name":"string","user.id":"bigint"};{"":"string"}
  parse_to_variant_error_to_null('{'), CAST(1.50 AS VARIANT), CAST(named_struct('b', 1, 'a', 2) AS VARIANT) => NULL|1.50|{"a":2,"b":1}`,
);

types(`
  json_extract(s, '$') => json
  get_json_int(s, '$') => int
  CAST(s AS VARIANT)['a'] => variant`);

refusals(raw`
  json_parse('[1 2]') => unexpected text at position 4
  json_parse(concat(repeat('[', 101), repeat(']', 101))) => nested more than 100 deep
  json_extract('{}', 'a') FROM t WHERE false => Invalid JSON path 'a'
  json_extract(j, s) FROM docs => Invalid JSON path
  json_extract('{}', '$.') => Invalid JSON path '$.' at position 2
  json_extract('{}', concat('$', repeat('.a', 3000))) => 4096 characters
  json_set('{}', '$.*', 1) => may not contain * or **
  json_keys('{}', '$**.a') => may not contain * or **
  json_set('{}', '$.a', 1, '$.b') => takes a value after each path
  json_remove('{}', '$') => cannot remove the whole document
  json_object('a') => takes a value after each key
  json_object(n, 1) FROM t => cannot be NULL
  json_search('[]', 'some', 'a') => 'one' or 'all'
  json_search(to_json(repeat('a', 9000)), 'one', concat('%', repeat('a', 4500), 'b')) => steps for one row
  json_unquote('"\\x"') => Invalid JSON string
  k FROM events ORDER BY v['n'] => cannot be used in ORDER BY
  to_json(to_bitmap(1)) => Cannot convert bitmap to json`);

test('a JSON value is the same after it is copied and updated', async () => {
  await rows('CREATE TABLE copies (k INT, j JSON) UNIQUE KEY (k)');
  await rows('INSERT INTO copies SELECT k, j FROM docs WHERE k IN (2, 4)');
  await rows(`INSERT INTO copies VALUES (5, to_json('true')), (6, json_array(1.50)), (7, '1.0')`);
  await rows('UPDATE copies SET j = json_array(j) WHERE k = 2');
  expect(await select('j, json_type(j) FROM copies ORDER BY k')).toBe(
    '["123"]|array;null|null;"true"|string;[1.50]|array;1|double',
  );
});

answers(
  'parsing to VARIANT',
  `
  try_parse_to_variant(s) FROM docs ORDER BY k => {"a":1};NULL;NULL;7
  parse_to_variant(to_json('a')), variant_type(parse_to_variant(j)) FROM docs WHERE k = 2 => a|{"":"string"}`,
);
