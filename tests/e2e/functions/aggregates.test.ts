import { useAnswers } from './answers';

const { raw } = String;
const { answers, refusals, types } = useAnswers();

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
  'windows',
  raw`
    row_number() OVER (ORDER BY k), rank() OVER (ORDER BY g), dense_rank() OVER (ORDER BY g), ntile(3) OVER (ORDER BY k), cume_dist() OVER (ORDER BY g) FROM t ORDER BY k => 1|1|1|1|0.5;2|1|1|1|0.5;3|3|2|2|1;4|3|2|3|1
    lag(n) OVER (ORDER BY k), lead(d, 2, 0) OVER (ORDER BY k), nth_value(k, 2) OVER (ORDER BY k) FROM t ORDER BY k => NULL|2.00|NULL;2|NULL|2;NULL|0.00|2;4|0.00|2
    last_value(n) OVER (ORDER BY k), last_value(n, TRUE) OVER (ORDER BY k), avg(d) OVER (ORDER BY k) FROM t ORDER BY k => 2|2|1.0000;NULL|2|1.5000;4|4|1.6666;6|6|1.6666`,
);

types(`
    sum(k) => bigint
    sum(d) => decimal(38,2)
    avg(d) => decimal(38,4)`);

refusals(`
    group_concat(DISTINCT g ORDER BY k) FROM t => with an ORDER BY of anything but x is not supported
    group_concat(k ORDER BY 1 DESC) FROM t => A position or a constant in the ORDER BY of group_concat
    rank() FROM t => needs an OVER clause
    count(k, n) FROM t => Function count takes
    sum(k ORDER BY k) FROM t => Function sum does not take ORDER BY
    ntile(0) OVER () FROM t => must be an integer literal of at least 1
    lag(k, 1 - 2) OVER (ORDER BY k) FROM t => must not be negative
    percentile(k, 2) FROM t => must be a literal from 0 to 1`);
