import { useAnswers } from './answers';

const { answers, types, refusals } = useAnswers(
  'CREATE TABLE r (k INT, a ARRAY<INT>, b ARRAY<INT>, w ARRAY<STRING>, sep STRING)',
  `INSERT INTO r VALUES (1, [3, 1, NULL, 3], [1, 0, 1, NULL], ['x', NULL, '', 'é'], '→'),
    (2, [], [], [], '-'), (3, NULL, NULL, NULL, NULL), (4, [7], [0], ['', 'q'], '')`,
);

answers(
  'elements and parts',
  `
  [5, 6, 7][1], [5, 6, 7][-1], [5, 6, 7][0], [5, 6, 7][4], [5, 6, 7][-4], [5][NULL] => 5|7|NULL|NULL|NULL|NULL
  [5][9223372036854775807], [5][-9223372036854775808], [[1], [2, 3]][2][2] => NULL|NULL|3
  size(a), a[k] FROM r ORDER BY k => 4|3;0|NULL;NULL|NULL;1|NULL
  array_slice([1, 2, 3, 4], 2), array_slice([1, 2, 3, 4], -3, 2), [1, 2, 3][2:1] => [2, 3, 4]|[2, 3]|[2]
  array_slice([1, 2], 0), array_slice([1, 2], -3), array_slice([1, 2], 3), array_slice([1, 2], 1, -1) => []|[]|[]|[]
  array_slice([1, 2], 2, 9223372036854775807), array_slice([1], NULL), array_slice([1], 1, NULL) => [2]|NULL|NULL
  array_popfront(a), array_popback(a) FROM r ORDER BY k => [1, null, 3]|[3, 1, null];[]|[];NULL|NULL;[]|[]
  trim_array([1, 2, 3], 1), trim_array([1], 1), trim_array([1], 0), trim_array([1], NULL) => [1, 2]|[]|[1]|NULL
  array_pushfront(a, k), array_append(a, NULL) FROM r WHERE k > 1 ORDER BY k => [2]|[null];NULL|NULL;[4, 7]|[7, null]
  array_pushback([1], 2.5), array_pushback([[1]], [300]), array_pushback(['a'], 'long') => [1.0, 2.5]|[[1], [300]]|["a", "long"]
  array_concat([1], [], [1000, NULL]), array_concat([1], NULL), array_concat([1]) => [1, 1000, null]|NULL|[1]
  array_compact([1, 1, NULL, NULL, 1, 2]), array_compact([NULL]), array_compact([[1, NULL], [1, NULL], []]) => [1, null, 1, 2]|[null]|[[1, null], []]
  array_flatten([[[1], NULL], [[NULL, 2]]]), array_flatten([1]), array_flatten([[{1: 2}]]) => [1, null, 2]|[1]|[{1:2}]
  array_zip([1, NULL], ['a', 'b']), array_zip([1], NULL), array_zip(NULL) => [{"col1":1, "col2":"a"}, {"col1":null, "col2":"b"}]|NULL|NULL
  array_enumerate(a) FROM r ORDER BY k => [1, 2, 3, 4];[];NULL;[1]
  array_join(w, sep), array_join(w, sep, '?') FROM r ORDER BY k => x→→é|x→?→→é;|;NULL|NULL;q|q
  array_join([1.50, 2], ', '), array_join([true, false], ''), array_join([DATE '2024-02-29'], ''), array_join(['', ''], '-') => 1.50, 2.00|10|2024-02-29|-
  `,
);

answers(
  'series',
  `
  array_range(3), sequence(2, 4), array_range(1, 8, 3), array_range(3, 2) => [0, 1, 2]|[2, 3]|[1, 4, 7]|[]
  array_range(-1), array_range(-1, 3), array_range(1, 3, 0), array_range(NULL) => NULL|NULL|NULL|NULL
  array_range(k, n) FROM t ORDER BY k => [1];NULL;[3];[4, 5]
  size(array_range(1000000)) => 1000000
  array_range('2024-02-28', '2024-03-01') => ["2024-02-28 00:00:00", "2024-02-29 00:00:00"]
  sequence('2024-01-01 00:00:00.5', '2024-01-01 00:00:05', INTERVAL 2 SECOND) => ["2024-01-01 00:00:00.5", "2024-01-01 00:00:02.5"]
  sequence('2024-01-31', '2024-05-01', INTERVAL 1 MONTH) => ["2024-01-31 00:00:00", "2024-02-29 00:00:00", "2024-03-29 00:00:00"]
  size(sequence('2020-06-01', '2022-06-02', INTERVAL 1 YEAR)), size(sequence('2020-06-01', '2022-05-31', INTERVAL 1 QUARTER)) => 2|7
  size(sequence('2020-01-01', '2024-01-01', INTERVAL 2147483647 YEAR)), size(sequence('2020-01-01', '2024-01-01', INTERVAL 2147483647 WEEK)) => 1|1
  sequence('2024-01-02', '2024-01-01'), sequence('2024-01-01', '2024-02-01', INTERVAL 0 DAY), sequence('soon', '2024-01-01') => []|NULL|NULL
  size(sequence(day, '2024-03-03', INTERVAL k DAY)) FROM t ORDER BY k => 32;2;NULL;1
  array_repeat('ab', 2), array_with_constant(2, NULL), array_repeat(1, 0), array_repeat(1, NULL) => ["ab", "ab"]|[null, null]|[]|[]
  array_repeat(a, 2) FROM r WHERE k > 1 ORDER BY k => [[], []];[null, null];[[7], [7]]
  array_repeat({'a': struct('b', [1])}, 1) => [{"a":{"col1":"b", "col2":[1]}}]
  `,
);

answers(
  'searches',
  `
  array_contains(a, NULL), array_position(a, 3), array_position(a, NULL), countequal(a, 3) FROM r ORDER BY k => 1|1|3|2;0|0|0|0;NULL|NULL|NULL|NULL;0|0|0|0
  array_contains([1, 2], 1.5), array_contains([1, 2], '2'), array_contains([1], 257), array_contains(['1.0'], '1') => 0|1|0|0
  array_contains([DATE '2024-02-29'], '2024-02-29'), array_contains([DATE '2024-02-29'], '2024-02-29 00:00:01') => 1|0
  array_contains([9007199254740993], id), array_position([[1], [2, NULL]], [2, NULL]) FROM t WHERE k < 3 ORDER BY k => 0|2;1|2
  array_remove([1, NULL, 1, 2], 1), array_remove([1, NULL], NULL), array_remove([1, 2], 1.5), array_remove(NULL, 1) => [null, 2]|[1]|[1, 2]|NULL
  array_remove(a, k) FROM r ORDER BY k => [3, null, 3];[];NULL;[7]
  array_apply([1, NULL, 2, 3], '>', 1.5), array_apply([1, 2], '!=', 2), array_apply([1], '=', NULL) => [2, 3]|[1]|NULL
  array_contains_all([1, 1, 2, 3], [1, 2]), array_contains_all([1, 2, 3], [1, 3]), array_contains_all([1, NULL], [NULL]) => 1|0|1
  array_contains_all([], []), array_contains_all([1], [1, NULL]), array_contains_all([1], NULL) => 1|0|NULL
  arrays_overlap([1, 2], [2.0]), arrays_overlap([1, NULL], [2]), arrays_overlap([1, NULL], [NULL]), arrays_overlap([], NULL) => 1|0|1|NULL
  array_contains([1, 2], (SELECT max(k) - 2 FROM t)), countequal([1, 4, 4], (SELECT max(k) FROM t)) => 1|2
  `,
);

answers(
  'sets',
  `
  array_distinct(a), array_enumerate_uniq(a) FROM r ORDER BY k => [3, 1, null]|[1, 1, 1, 2];[]|[];NULL|NULL;[7]|[1]
  array_union([2, 1], [NULL, 2], [300]), array_union([1], NULL) => [null, 2, 1, 300]|NULL
  array_intersect([3, 2, 2, NULL, 1], [NULL, 1, 2], [2, NULL, 5]), array_intersect([1], []), array_intersect([1], NULL) => [null, 2]|[]|NULL
  array_except([2, 1, 2, NULL], [1]), array_except([NULL, 1], [NULL]), array_except_all([1, 2, 1, 1], [1, 5]) => [2, null]|[1]|[2, 1, 1]
  array_intersect([1, 2], ['02']), array_except([1, 2], [1.0]), array_union([1], ['a']) => [2]|[2.0]|["1", "a"]
  array_enumerate_uniq([1, 1, 1], ['a', NULL, 'a']), array_distinct([[1, NULL], NULL, [1, NULL]]) => [1, 1, 2]|[[1, null], null]
  `,
);

answers(
  'order',
  `
  array_sort(a), array_reverse_sort(a), reverse(a) FROM r WHERE k < 4 ORDER BY k => [null, 1, 3, 3]|[3, 3, 1, null]|[3, null, 1, 3];[]|[]|[];NULL|NULL|NULL
  array_sort([[1, 0], [1, NULL], NULL, []]), array_sort(['b', 'B', 'é']) => [null, [], [1, null], [1, 0]]|["B", "b", "é"]
  array_min(a), array_max(w) FROM r ORDER BY k => 1|é;NULL|NULL;NULL|NULL;7|q
  array_min([[1, 0], NULL, [1, NULL]]), array_max([[1, 0], [1, NULL]]) => [1, null]|[1, 0]
  array_sortby(['a', 'b', 'c', 'd'], [2, NULL, 2, 1]), array_sortby([2, 1], NULL), array_sortby(NULL, [1]) => ["b", "d", "a", "c"]|[2, 1]|NULL
  array_sortby(x -> -x, a), array_sortby((x, y) -> y, a, b) FROM r WHERE k < 4 ORDER BY k => [null, 3, 3, 1]|[3, 1, 3, null];[]|[];NULL|NULL
  array_sort((x, y) -> length(x) - length(y), ['ccc', 'b', 'dd', 'a']) => ["b", "a", "dd", "ccc"]
  array_sort((x, y) -> CASE WHEN x IS NULL THEN -1 WHEN y IS NULL THEN 1 ELSE y - x END, a) FROM r ORDER BY k => [null, 3, 3, 1];[];NULL;[7]
  array_sort(shuffle(array_range(50))) = array_range(50), shuffle(array_range(50)) = array_range(50), shuffle(NULL) => 1|0|NULL
  count(DISTINCT shuffle(array_range(50))), count(DISTINCT shuffle(array_range(50), 7)), count(DISTINCT shuffle(array_range(50), k)) FROM t => 4|1|4
  array_sort(array_filter(x -> x < 3, shuffle(array_range(50)))) => [0, 1, 2]
  `,
);

answers(
  'arithmetic',
  `
  array_sum(a), array_product(a), round(array_avg(a), 2) FROM r ORDER BY k => 7|9|2.33;NULL|NULL|NULL;NULL|NULL|NULL;7|7|7
  array_sum([127, 127]), array_sum([0.1, 0.2]), array_sum([true, true]), array_sum([NULL]) => 254|0.3|2|NULL
  array_avg([1.00, 1.00, 0.00]), array_product([1.5, NULL, -1.5]), array_product([4294967296, 4294967297]) => 0.66|-2.2|18446744078004518912
  array_cum_sum([NULL, 100, NULL, 100]), array_cum_sum([9.5, 0.75]), array_cum_sum(['1', 'x']) => [null, 100, 100, 200]|[9.50, 10.25]|[1, 1]
  array_cum_sum(array_repeat(0.25, 1001))[-1], array_cum_sum(array_repeat(CAST(0.5 AS DOUBLE), 1001))[-1] => 250.25|500.5
  array_difference([-128, 127, NULL, 1]), array_difference([-9.5, 9.5]), array_difference([NULL, 1]) => [0, 255, null, null]|[0.0, 19.0]|[null, null]
  l1_distance([1, 2], [4, -2]), l2_distance([1, 2], [4, -2]), inner_product([1, 2], [3, 4]), l1_distance([], []) => 7|5|11|0
  cosine_distance([1, 0], [0, 2]), cosine_distance([0, 0], [1, 1]), cosine_similarity([3, 0], [-1, 0]), cosine_similarity([0], [1]) => 1|2|-1|0
  l2_distance(a, b) FROM r WHERE k % 2 = 0 ORDER BY k => 0;7
  cross_product([1, 2, 3], [4, 5, 6]), array_cross_product(NULL, [1, 2, 3]) => [-3, 6, -3]|NULL
  `,
);

answers(
  'lambdas',
  `
  array_map((x, y) -> x * k + y, a, b) FROM r ORDER BY k => [4, 1, null, null];[];NULL;[28]
  array_map(x -> array_filter(y -> y < x, array_distinct([2, 1, 2])), [2, 3]) => [[1], [2, 1]]
  array_filter(x -> array_contains(array_remove([1.5, 2], x), 2), array_concat([1], [2])) => [1]
  array_filter(a, b), array_filter((x, y) -> y = 0, a, b) FROM r ORDER BY k => [3, null]|[1];[]|[];NULL|NULL;[]|[7]
  array_filter([1, 2, 3], [true]), array_filter([1], [true, true]), array_filter([1], NULL) => [1]|[1]|NULL
  array_first(x -> x < 9, a), array_last(x -> x < 3, a), array_first_index(x -> x = 3, a), array_last_index(x -> x = 3, a) FROM r ORDER BY k => 3|1|1|4;NULL|NULL|0|0;NULL|NULL|0|0;7|NULL|0|0
  array_count(x -> x > 1, a), array_count(b), array_exists(x -> x - 1, a) FROM r ORDER BY k => 2|2|[1, 0, null, 1];0|0|[];0|0|NULL;1|0|[1]
  array_match_any(x -> x > 5, a), array_match_all(x -> x > 0, a), array_match_all(x -> x > 1, a) FROM r ORDER BY k => NULL|NULL|0;0|1|1;NULL|NULL|NULL;1|1|1
  array_split(a, b), array_reverse_split(a, b) FROM r ORDER BY k => [[3, 1], [null, 3]]|[[3], [1, null], [3]];[]|[];NULL|NULL;[[7]]|[[7]]
  array_split(x -> x % 2, [2, 3, 4, 5]), array_reverse_split(x -> x % 2, [2, 3, 4, 5]) => [[2], [3, 4], [5]]|[[2, 3], [4, 5]]
  count(DISTINCT array_map(x -> array_map(y -> random(), x), [[1]])), count(DISTINCT array_sortby(x -> random(), array_range(50))) FROM t => 4|4
  array_remove([2, 4], count(*)), array_filter(x -> x < max(k), [3, 4]) FROM t => [2]|[3]
  k FROM t WHERE EXISTS (SELECT 1 FROM r WHERE countequal(r.a, t.k) = 2) => 3
  `,
);

types(`
  array_sum([k]) => bigint
  array_sum([d]) => decimal(38,2)
  array_avg([k]) => double
  array_difference([k]) => array<bigint>
  array_pushback([k], id) => array<bigint>
  array_remove([k], 1.5) => array<int>
  array_range(k) => array<int>
  array_zip([k], [day]) => array<struct<col1:int,col2:date>>
  l2_distance([k], [1.5]) => float
`);

refusals(`
  array_map((x, y) -> x, [1], [1, 2]) => must be equally long
  array_zip([1], [1, 2]) => must be equally long
  array_split([1, 2], [true]) => must be equally long
  array_sortby([1, 2], [1]) => must be equally long
  l2_distance([1], [1, 2]) => must be equally long
  l1_distance([NULL], [1]) => must not be or hold NULL
  cross_product([1, 2], [1, 2]) => three numbers
  trim_array([1], 2) => from 0 to the size
  array_apply([1], 'like', 1) => must be one of
  array_sort([CAST('10' AS JSON)]) => cannot order json
  array_sum([[1]]) => takes (array<number>)
  array_contains(1, 1) => takes (array, any)
  [bitmap_empty()] => cannot hold the type bitmap
  [[[[[[[[[[1]]]]]]]]]] => at most 9 deep
  array_range(1000001) => at most 1000000 elements
  sequence('2000-01-01', '2024-01-01', INTERVAL 1 SECOND) => at most 1000000 elements
  array_repeat(1, -1) => must not be negative
  array_repeat(1, 1000001) => at most 1000000 elements
  array_repeat([repeat('x', 1000)], 1000000) => at most 64 MiB
  array_join(array_range(100000), repeat('x', 1000)) => at most 64 MiB
  array_sort((x, y) -> x - y, array_range(2001)) => at most 2000 elements
  array_cum_sum(array_repeat(170141183460469231731687303715884105727, 100)) => out of range
`);
