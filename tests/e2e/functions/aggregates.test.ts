import { useAnswers } from './answers';

const { raw } = String;
const { answers, refusals, types } = useAnswers(
  'CREATE TABLE ev (u INT, e VARCHAR(1), ts DATETIME)',
  // A letter is an event, and its number the second at which it happens.
  `INSERT INTO ev VALUES ${['a0 b10 c20 d99', 'a0 b1 a2 c3 d4', 'a0 x1 b2 c2 d3', 'b0 a1 a50 b55 c58', 'x0']
    .flatMap((events, user) =>
      events.split(' ').map((event) => `(${user}, '${event[0]}', seconds_add('2024-01-01', ${event.slice(1)}))`),
    )
    .join(', ')}`,
  'CREATE TABLE lists (k INT, a ARRAY<INT>)',
  'INSERT INTO lists VALUES (1, [3, 1, NULL, 1]), (2, [1, NULL, 5, 3, 7]), (3, [4]), (4, NULL)',
);

const EARLIER = '(ORDER BY k ROWS BETWEEN 2 PRECEDING AND 1 PRECEDING)';
const STEPS = "ts, e = 'a', e = 'b', e = 'c', e = 'd'";

answers(
  'aggregates',
  raw`
    count(*), count(n), count(DISTINCT d), count(DISTINCT g, n), ndv(g), count_if(k > 1) FROM t => 4|3|2|3|2|3
    sum(n), avg(n), sum(d), avg(d), avg(-d), avg(DISTINCT d), sum(k > 1) FROM t => 12|4|5.00|1.6666|-1.6666|1.5000|3
    sum(d), avg(d), count(d), group_concat(g), count_if(k > 1) FROM t WHERE k > 9 => NULL|NULL|0|NULL|0
    min(day), max(g), min_by(k, n), max_by(k, day), any_value(k > 0) FROM t => 2024-01-31|b|1|4|1
    group_concat(DISTINCT n * 2 ORDER BY n * 2), group_concat(DISTINCT d ORDER BY d DESC SEPARATOR '+'), group_concat(DISTINCT day ORDER BY day DESC) FROM t => 4,8,12|2.00+1.00|2024-03-01,2024-02-29,2024-01-31
    group_concat(DISTINCT CAST(n AS STRING) ORDER BY n DESC) FROM t GROUP BY k > 2, k = 2 ORDER BY min(k) => 2;NULL;6,4
    group_concat(DISTINCT d ORDER BY d) OVER (PARTITION BY g) FROM t ORDER BY k => 1.00,2.00;1.00,2.00;2.00;2.00
    group_concat(n ORDER BY k DESC), group_concat(DISTINCT g ORDER BY g SEPARATOR '+') FROM t => 6,4,2|a+b
    variance(k), round(stddev(k), 3), var_samp(n), stddev_samp(n), median(k), percentile(k, 0.25) FROM t => 1.25|1.118|4|2|2.5|1.75
    covar(k, n), covar_samp(k, n) FROM t WHERE k < 4 => 1|2
    covar_samp(k, n) FROM t WHERE k < 3 => 0
    group_bit_and(n), group_bit_or(n), group_bit_xor(k) FROM t => 0|6|4`,
);

answers(
  'totals and extremes',
  raw`
    sum0(n), sum0(d), sum0(DISTINCT d), multi_distinct_sum(d), multi_distinct_count(g), multi_distinct_sum0(n) FROM t => 12|5.00|3.00|3.00|2|12
    sum0(n), sum0(d), multi_distinct_sum0(n), bool_or(n), bool_xor(n), avg_weighted(k, n) FROM t WHERE k > 9 => 0|0.00|0|NULL|NULL|NULL
    bool_and(n), booland_agg(k > 1), bool_or(k > 3), bool_xor(k = 1), bool_xor(k < 4), bool_xor(k > 9) FROM t => 1|0|1|1|0|0
    avg_weighted(n, k), avg_weighted(k, 0) FROM t => 4.75|NaN
    avg(CAST('9999999999999999999999999999999999' AS DECIMAL(34, 0)) - k) FROM t => 9999999999999999999999999999999996.5000
    min(a), max(a), max_by(a, k), min_by(k, a) FROM lists => [1, null, 5, 3, 7]|[4]|[4]|2
    group_concat(DISTINCT g ORDER BY k DESC), multi_distinct_group_concat(g, '+' ORDER BY k) FROM t => b,a|a+b
    group_concat(k, g ORDER BY k DESC), group_concat(k, NULL), group_concat(DISTINCT g, concat('-', '>') ORDER BY g) FROM t => 4b3b2b1|NULL|a->b`,
);

answers(
  'statistics',
  raw`
    round(sem(n), 6), round(skew(d), 6), round(kurt(k), 6), round(kurt(k + 1e12), 6), round(kurt(DISTINCT d), 6) FROM t => 1.154701|-0.707107|-1.36|-1.36|-2
    sem(k), skew(k), kurt(k), var_samp(k), regr_slope(k, n), regr_r2(k, n), regr_sxx(k, n) FROM t WHERE k = 1 => 0|NULL|NULL|NULL|NULL|NULL|0
    skew(0.1), variance(if(k = 1, CAST('inf' AS DOUBLE), k)), stddev(CAST('nan' AS DOUBLE)) FROM t => NULL|NaN|NaN
    regr_slope(3 * k + 1, k), regr_intercept(3 * k + 1, k), round(regr_r2(3 * k + 1, k), 9), regr_r2(5, k), corr_welford(1, k) FROM t => 3|1|1|1|0
    regr_count(k, n), regr_avgx(k, n), round(regr_avgy(k, n), 3), regr_sxx(k, n), round(regr_syy(k, n), 3), round(regr_sxy(k, n), 9) FROM t => 3|4|2.667|8|4.667|6
    regr_count(k, n), regr_sxx(k, n), regr_sxy(k, n), regr_avgx(k, n), sem(k), skew(k) FROM t WHERE k > 9 => 0|NULL|NULL|NULL|NULL|NULL
    percentile(k, 1 / 4), percentile(k, NULL), percentile_reservoir(k, 0.5), percentile_array(k, [0, 0.25, 1]), percentile_array(k, []) FROM t => 1.75|NULL|2.5|[1, 1.75, 4]|[]
    percentile_approx(k, 0.25), percentile_approx(k, 0.1), percentile_approx(k, 1, 2048), percentile_approx(k, 0.5, NULL) FROM t => 1.5|1|4|NULL
    percentile_approx_weighted(k, n, 0.5), percentile_approx_weighted(k, k - 3, 0.1), percentile_approx_weighted(k, 1, 0.25, 5000) FROM t => 3.4|4|1.5
    percentile_array(k, [0.5]), percentile_approx(k, 0.5), percentile_approx_weighted(k, n, 0.5), percentile(k, 1 / 2) FROM t WHERE k > 9 => []|NULL|NULL|NULL`,
);

answers(
  'frequencies',
  raw`
    topn(d, 1), topn(g, 5, 100), topn(concat('"', g), 1), topn_array(n, 2), topn_array(d, 9), topn_weighted(g, 5 - k, 1), topn_weighted(d, n, 2) FROM t => {"2.00":2}|{"b":2,"a":2}|{"\"b":2}|[6, 4]|[2.00, 1.00]|["a"]|[2.00, 1.00]
    topn(g, 1), topn_array(g, 1), topn_weighted(g, k, 1), count_by_enum(g), hist(k), linear_histogram(k, 1) FROM t WHERE k > 9 => NULL|NULL|NULL|[]|{"num_buckets":0,"buckets":[]}|{"num_buckets":0,"buckets":[]}
    count_by_enum(g, n) FROM t WHERE k < 4 => [{"cbe":{"a":2,"b":1},"notnull":3,"null":0,"all":3},{"cbe":{"2":1,"4":1},"notnull":2,"null":1,"all":3}]
    histogram(d) FROM t => {"num_buckets":2,"buckets":[{"lower":"1.00","upper":"1.00","ndv":1,"count":1,"pre_sum":0},{"lower":"2.00","upper":"2.00","ndv":1,"count":2,"pre_sum":1}]}
    histogram(k * 3 / 1, 2) FROM t => {"num_buckets":2,"buckets":[{"lower":"3","upper":"6","ndv":2,"count":2,"pre_sum":0},{"lower":"9","upper":"12","ndv":2,"count":2,"pre_sum":2}]}
    histogram(day, 1) FROM t => {"num_buckets":1,"buckets":[{"lower":"2024-01-31","upper":"2024-03-01","ndv":3,"count":3,"pre_sum":0}]}
    linear_histogram(k * k - 2, 6, 0.5) FROM t WHERE k <> 3 => {"num_buckets":4,"buckets":[{"lower":-5.5,"upper":0.5,"count":1,"acc_count":1},{"lower":0.5,"upper":6.5,"count":1,"acc_count":2},{"lower":6.5,"upper":12.5,"count":0,"acc_count":2},{"lower":12.5,"upper":18.5,"count":1,"acc_count":3}]}
    linear_histogram(k, 10) FROM t => {"num_buckets":1,"buckets":[{"lower":0.0,"upper":10.0,"count":4,"acc_count":4}]}`,
);

answers(
  'collections',
  raw`
    array_agg(n ORDER BY k DESC), collect_list(n ORDER BY k), group_array(n, 2 ORDER BY k DESC), collect_set(d), collect_set(g, 1), collect_set(g, -1), collect_set(g, 0) FROM t => [6, 4, null, 2]|[2, 4, 6]|[6, 4]|[1.00, 2.00]|["a"]|["a", "b"]|[]
    array_agg(n), collect_list(n), collect_set(n), map_agg(k, n) FROM t WHERE k > 9 => []|[]|[]|{}
    array_agg(n), collect_list(n), collect_set(n), map_agg(n, k), map_agg_v1(n, k) FROM t WHERE k = 2 => [null]|[]|[]|{null:2}|{}
    map_agg(g, k), map_agg(5 - k, n) FROM t => {"a":1, "b":3}|{4:2, 3:null, 2:4, 1:6}
    group_array_intersect(a), group_array_union(a) FROM lists WHERE k < 3 => [1, 3, null]|[1, 3, 5, 7, null]
    group_array_intersect(a), group_array_union(a) FROM lists WHERE k > 2 => []|[4]
    group_array_intersect(a), group_array_union(a), sum_foreach(a) FROM lists WHERE k > 9 => []|[]|NULL
    sum_foreach(a), count_foreach(a), max_foreach(a), avg_foreach(a), sum0_foreach([NULL, k]) FROM lists WHERE k <> 3 => [4, 1, 5, 4, 7]|[2, 1, 1, 2, 1]|[3, 1, 5, 3, 7]|[2, 1, 5, 2, 7]|[0, 7]
    avg_foreach([d, -d]), variance_foreach([k, 1]), array_agg_foreach([n]) FROM t => [1.6666, -1.6666]|[1.25, 0]|[[2, null, 4, 6]]`,
);

answers(
  'events',
  raw`
    window_funnel(30, 'default', ${STEPS}) FROM ev GROUP BY u ORDER BY u => 3;4;4;3;0
    window_funnel(99, 'deduplication', ${STEPS}) FROM ev GROUP BY u ORDER BY u => 4;2;4;3;0
    window_funnel(99, 'fixed', ${STEPS}) FROM ev GROUP BY u ORDER BY u => 4;2;1;3;0
    window_funnel(99, 'increase', ${STEPS}) FROM ev GROUP BY u ORDER BY u => 4;4;2;3;0
    sequence_match('(?1)(?2)(?3)', ${STEPS}), sequence_match('(?2).*(?4)', ${STEPS}), sequence_count('(?1).', ${STEPS}) FROM ev GROUP BY u ORDER BY u => 1|1|1;0|1|2;1|1|1;1|0|1;0|0|0
    sequence_match('(?1)(?t>50)(?2)', ${STEPS}), sequence_count('(?1)(?t<=5)(?2)', ${STEPS}), sequence_match('(?1)(?t==20)(?3)', ${STEPS}) FROM ev GROUP BY u ORDER BY u => 0|0|1;0|1|0;0|1|0;1|1|0;0|0|0
    retention(e = 'd', e = 'x', e = 'a') FROM ev GROUP BY u ORDER BY u => [1, 0, 1];[1, 0, 1];[1, 1, 1];[0, 0, 0];[0, 0, 0]
    retention(k = 2, n > 0) FROM t => [0, 0]
    retention(u = 1), window_funnel(1, 'default', ${STEPS}), sequence_match('.', ${STEPS}), sequence_count('.', ${STEPS}) FROM ev WHERE u > 9 => NULL|NULL|NULL|0`,
);

answers(
  'windows',
  raw`
    first_value(k) OVER (ORDER BY g RANGE BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING), nth_value(n, 1 + 1) IGNORE NULLS OVER (ORDER BY k), lag(k, 1, n * 10) OVER (ORDER BY k) FROM t ORDER BY k => 1|NULL|20;2|NULL|1;3|4|2;4|4|3
    collect_list(n) OVER ${EARLIER}, sum0(n) OVER ${EARLIER}, topn_array(g, 1) OVER ${EARLIER}, percentile_approx(k, 0.5) OVER ${EARLIER}, map_agg(g, k) OVER ${EARLIER} FROM t ORDER BY k => []|0|NULL|NULL|{};[2]|2|["a"]|1|{"a":1};[2]|2|["a"]|1.5|{"a":1};[4]|4|["b"]|2.5|{"a":2, "b":3}
    window_funnel(30, 'default', ${STEPS}) OVER (ORDER BY ts) FROM ev WHERE u = 0 ORDER BY ts => 1;2;3;3
    row_number() OVER (ORDER BY k), rank() OVER (ORDER BY g), dense_rank() OVER (ORDER BY g), ntile(3) OVER (ORDER BY k), cume_dist() OVER (ORDER BY g) FROM t ORDER BY k => 1|1|1|1|0.5;2|1|1|1|0.5;3|3|2|2|1;4|3|2|3|1
    lag(n) OVER (ORDER BY k), lead(d, 2, 0) OVER (ORDER BY k), nth_value(k, 2) OVER (ORDER BY k) FROM t ORDER BY k => NULL|2.00|NULL;2|NULL|2;NULL|0.00|2;4|0.00|2
    last_value(n) OVER (ORDER BY k), last_value(n, TRUE) OVER (ORDER BY k), avg(d) OVER (ORDER BY k) FROM t ORDER BY k => 2|2|1.0000;NULL|2|1.5000;4|4|1.6666;6|6|1.6666`,
);

types(`
    sum(k) => bigint
    sum(d) => decimal(38,2)
    avg(d) => decimal(38,4)
    sum0(d) => decimal(38,2)
    collect_set(d) => array<decimal(15,2)>
    map_agg(k, day) => map<int,date>
    avg_foreach([d]) => array<decimal(38,4)>`);

refusals(`
    group_concat(k ORDER BY 1 DESC) FROM t => A position or a constant in the ORDER BY of group_concat
    rank() FROM t => needs an OVER clause
    count(k, n) FROM t => Function count takes
    sum(k ORDER BY k) FROM t => Function sum does not take ORDER BY
    ntile(0) OVER () FROM t => must be at least 1
    lag(k, 1 - 2) OVER (ORDER BY k) FROM t => must not be negative
    percentile(k, 2) FROM t => must be from 0 to 1
    percentile(k, 1 + 1) FROM t => must be from 0 to 1
    percentile(k, k / 10) FROM t => The fraction of percentile must be a constant
    percentile_array(k, [0.5, 2]) FROM t => must be from 0 to 1
    percentile_array(k, [0.5, NULL]) FROM t => A fraction of percentile_array is NULL
    nth_value(k, 1 - 1) OVER () FROM t => must be at least 1
    topn(g, 0) FROM t => must be at least 1
    histogram(k, 0) FROM t => must be at least 1
    collect_list(k, n) FROM t => The limit of collect_list must be a constant
    array_agg(DISTINCT g ORDER BY k) FROM t => with an ORDER BY of anything but x
    linear_histogram(k, 0) FROM t => must be positive
    linear_histogram(k, 2, 2) FROM t => must be from 0 to below its interval
    linear_histogram(id, 1) FROM t => would have over 10000 buckets
    max(CAST('1' AS JSON)) FROM t => JSON cannot be used in max
    sum_state(k) FROM t => The type AGG_STATE, which sum_state needs, is not supported
    topn_foreach([g], [1]) FROM t => The _foreach form of topn is not supported
    window_funnel(1, 'strict', ts, e = 'a') FROM ev => The mode of window_funnel must be one of
    sequence_match('(?1)(?3)', ts, e = 'a', e = 'b') FROM ev => at character 5: there is no condition 3
    sequence_match('(?1)+', ts, e = 'a') FROM ev => Invalid sequence pattern at character 5
    sequence_match('(?1)(?t>1)(?t<5)', ts, e = 'a') FROM ev => a time condition must follow an event
    retention(${Array(33).fill('k = 1').join(', ')}) FROM t => at most 32 conditions`);

answers(
  'aggregates by map key',
  `sum_map(map(g, n)), count_map(map(g, n)), avg_map(map(g, n)) FROM t => {"a":2, "b":10}|{"a":1, "b":2}|{"a":2, "b":5}
  min_map(map(1, g, k + 1, NULL)), max_map(map(n % 4, k)) FROM t WHERE k <> 3 => {1:"a", 2:null, 3:null, 5:null}|{2:4, null:2}
  avg_map(map(g, d)) FROM t => {"a":1.5000, "b":2.0000}
  sum_map(map(g, k)) FROM t WHERE k > 9 => {}
  sum_map(map(g, k)) OVER (ORDER BY k) FROM t WHERE k < 4 ORDER BY k => {"a":1};{"a":3};{"a":3, "b":3}`,
);

answers(
  'conditional lists, entropy and smoothing',
  `array_agg_if(k = 2, n), array_agg_if(n > 4, k), array_agg_if(k > 9, g) FROM t => [null]|[4]|[]
  entropy(g), entropy(g, k), entropy(1), entropy(NULL) FROM t => 1|2|0|NULL
  entropy(d, 1) FROM t WHERE k <> 2 => 1
  exponential_moving_average(1, n, k), exponential_moving_average(0, n, k) FROM t => 4.125|0
  exponential_moving_average(1, n, k) FROM t WHERE k = 2 => NULL
  percentile_approx_array(k, [0, 0.25, 1]), percentile_approx_array(NULL, [0.5], 2048) FROM t => [1, 1.5, 4]|[]`,
);

answers(
  'map_agg_foreach',
  `
  map_agg_foreach(a, array_map(x -> k, a)) FROM (SELECT * FROM lists WHERE k <> 2 ORDER BY k LIMIT 9) l => [{3:1, 4:3}, {1:1}, {null:1}, {1:1}]
  map_agg_foreach([g], [g]) FROM (SELECT g FROM t ORDER BY k LIMIT 9) l => [{"a":"a", "b":"b"}]
  map_agg_foreach(a, a) FROM lists WHERE k = 4 => NULL`,
);

refusals('map_agg_foreach(a, [1]) FROM lists => The arrays of map_agg_foreach must be equally long');
