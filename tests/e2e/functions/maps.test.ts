import { useAnswers } from './answers';

const { answers, types, refusals } = useAnswers(
  'CREATE TABLE p (k INT, m MAP<STRING, INT>, s STRUCT<x: INT, y: STRING>)',
  `INSERT INTO p VALUES (1, {'a': 1, NULL: 2, 'c': NULL}, {1, 'one'}), (2, map(), {NULL, NULL}), (3, NULL, NULL)`,
);

answers(
  'making maps',
  `
  map(), map(1, 'a', 2, 'b', 1, 'c'), map(NULL, 1, NULL, 2), map(1, 1, 1.0, 2) => {}|{2:"b", 1:"c"}|{null:2}|{1.0:2}
  map(k, 'own', 2, 'two') FROM t WHERE k < 3 ORDER BY k => {1:"own", 2:"two"};{2:"two"}
  map_from_arrays([1, 2, 1], ['a', 'b', NULL]), map_from_arrays([], []), map_from_arrays([1], NULL) => {2:"b", 1:null}|{}|NULL
  map_from_arrays(array_map(x -> x % 2, array_range(1000)), array_range(1000)) => {0:998, 1:999}
  map_from_entries([struct(1, 2), struct(NULL, 3), struct(1, 4)]), map_from_entries([]), map_from_entries(NULL) => {null:3, 1:4}|{}|NULL
  map_concat(), map_concat({1: 1, 2: 2}, {1: 300}), map_concat({1: 1}, NULL), deduplicate_map({1: 1, 1: 2}) => {}|{2:2, 1:300}|NULL|{1:2}
  str_to_map('a:1,b:2:3,c,a:,'), str_to_map(''), str_to_map(NULL) => {"b":"2:3", "c":null, "a":""}|{"":null}|NULL
  str_to_map('é==1&&ü==2', '&&', '=='), str_to_map('éab,c', ',', ''), str_to_map('xy', ''), str_to_map('a', NULL) => {"é":"1", "ü":"2"}|{"é":"ab", "c":""}|{"x":null, "y":null}|NULL
  `,
);

answers(
  'reading maps',
  `
  m['a'], m[NULL], m['z'], size(m), map_size(m) FROM p ORDER BY k => 1|2|NULL|3|3;NULL|NULL|NULL|0|0;NULL|NULL|NULL|NULL|NULL
  {1: 'a'}[1.0], {1: 'a'}[1.5], {1: 'a'}[257], map(DATE '2024-02-29', 1)['2024-02-29'], {'a': [5]}['a'][1] => a|NULL|NULL|1|5
  map_keys(m), map_values(m) FROM p ORDER BY k => ["a", null, "c"]|[1, 2, null];[]|[];NULL|NULL
  map_entries({1: 'a'}), map_entries(map()), map_entries(NULL) => [{"key":1, "value":"a"}]|[]|NULL
  map_contains_key(m, 'c'), map_contains_key(m, NULL), map_contains_value(m, NULL), map_contains_value(m, 3) FROM p ORDER BY k => 1|1|1|0;0|0|0|0;NULL|NULL|NULL|NULL
  map_contains_entry(m, 'c', NULL), map_contains_entry(m, NULL, 2), map_contains_entry(m, 'a', 2) FROM p ORDER BY k => 1|1|0;0|0|0;NULL|NULL|NULL
  `,
);

answers(
  'maps and lambdas',
  `
  map_filter((x, y) -> y > k, m) FROM p ORDER BY k => {null:2};{};NULL
  map_filter({1: 1, 2: 2}, [NULL, true]) => {2:2}
  transform_values((x, y) -> y * 2, m), transform_keys((x, y) -> y IS NULL, m) FROM p ORDER BY k => {"a":2, null:4, "c":null}|{0:2, 1:null};{}|{};NULL|NULL
  map_apply((x, y) -> struct(y, x), {1: 'a', 2: 'b'}) => {"a":1, "b":2}
  map_exists((x, y) -> y = 2, m), map_all((x, y) -> y > 0, m) FROM p ORDER BY k => 1|NULL;0|1;NULL|NULL
  `,
);

answers(
  'structs',
  `
  struct(1, 'a', NULL), named_struct('Size', 1, 'tags', ['x']) => {"col1":1, "col2":"a", "col3":null}|{"size":1, "tags":["x"]}
  struct_element(s, 'Y'), struct_element(s, 1), s['x'] FROM p ORDER BY k => one|1|1;NULL|NULL|NULL;NULL|NULL|NULL
  named_struct('it''s $0', 5)['it''s $0'] => 5
  `,
);

types(`
  map(k, d, id, 1) => map<bigint,decimal(15,2)>
  str_to_map(s) => map<text,text>
  named_struct('a', day) => struct<a:date>
`);

refusals(`
  map(1) => in pairs
  map([1], 1) => key of a map cannot have the type array
  map_from_arrays([1], [1, 2]) => must be equally long
  map_from_entries([struct(1, 2), NULL]) => must not be NULL
  map_from_entries([struct(1)]) => struct of two fields
  map_filter((x, y) -> true, [1]) => applies to a map
  named_struct('a', 1, 'b') => in pairs
  named_struct('a', 1, 'A', 2) => named twice
  named_struct(g, 1) FROM t => text literals
  struct_element(s, 'z') FROM p => has no field 'z'
  struct_element(s, 0) FROM p => has no field '0'
  struct_element(s, k) FROM p => literal name or position
`);
