import { useAnswers } from './answers';

const { raw } = String;
const { answers, refusals, types } = useAnswers();

answers(
  'arithmetic',
  raw`
    127 + 1, -128 - 1, 2147483647 * 2, -(-128) => 128|-129|4294967294|128
    7 / 2, 6 / 2, 1 / 0, 7 DIV 2, -7 DIV 2, 1 DIV 0 => 3.5|3|NULL|3|-3|NULL
    -7 % 3, 7 % 0, 7.5 % 2, 7.5 % 0, CAST(7.5 AS DOUBLE) % 0, pmod(-7, 3) => -1|NULL|1.5|NULL|NULL|2
    '1' + '2.5', 'a' + 1, TRUE + TRUE, NULL + 1, DATE '2024-01-31' + 1 => 3.5|NULL|2|NULL|20240132
    0.1 + 0.25, 1.5 * 1.50, 1 - 0.05, -0.5 => 0.35|2.250|0.95|-0.5
    2.00 / 3, -2.00 / 3, 1 / 3.0, 1.0 / 0, 1.5 / 0.004 => 0.666666|-0.666666|0.3333|NULL|375.00000
    12345678901234567890123456.78 / 7 => 1763668414462081127160493.825714
    999999999999999999 * 9.99, 9999999999999999.99 + 0.01 => 9989999999999999990.01|10000000000000000.00
    9999999999.999999 * 9999999999.999999 => 99999999999999980000.000000000001
    CAST(1.23456 AS DECIMAL(20, 5)) * CAST(1.000001 AS DECIMAL(21, 6)) => 1.23456123
    CAST(1 AS DECIMAL(38, 0)) + 0.5, CAST(1 AS DECIMAL(38, 20)) / 3 => 2|0.33333333333333333333
    CAST(15 AS DECIMAL(38, 18)) * CAST(15 AS DECIMAL(38, 18)), CAST(1e19 AS DECIMAL(38, 10)) / CAST(2e18 AS DECIMAL(38, 10)) => 225.000000|5.0000000000
    CAST(-1e19 AS DECIMAL(38, 10)) / CAST(0 AS DECIMAL(38, 10)), CAST(-1e19 AS DECIMAL(38, 10)) / CAST(3e18 AS DECIMAL(38, 10)) => NULL|-3.3333333333
    CAST(n * 4 AS DECIMAL(38, 18)) * CAST(-2.5 * k AS DECIMAL(38, 18)) FROM t ORDER BY k => -20.000000;NULL;-120.000000;-240.000000
    6 & 3, 6 | 3, 6 ^ 3, ~0, bit_count(-1), bit_count(CAST(-1 AS LARGEINT)), 1 XOR 1 => 2|7|5|-1|8|128|0`,
);

answers(
  'conditional',
  raw`
    if(NULL, 1, 2), if(2, 1, 2.50), if(FALSE, 'a', 1), ifnull(NULL, 2), coalesce(NULL, 1, 0.5) => 2|1.00|1|2|1.0
    nullif(1, 1), nullif(1, NULL), greatest(1, 2.5), greatest(1, NULL), least('b', 'a'), isnull(NULL) => NULL|1|2.5|NULL|a|1
    null_or_empty(''), not_null_or_empty(NULL), non_nullable(nullable(1)) => 1|0|1`,
);

answers(
  'mathematics',
  raw`
    abs(-128), abs(-9223372036854775808), abs(-1.50), sign(-0.1) => 128|9223372036854775808|1.50|-1
    sqrt(9), sqrt(-1), ln(0), log(1), log(2, 8), log(1, 8), log2(8), log10(100), asin(2) => 3|NULL|NULL|0|3|NULL|3|2|NULL
    pow(2, 81), CAST(4700.59375 AS FLOAT), 0.1 / 1 + 1 / 5 => 2.4178516392292583e+24|4700.5938|0.30000000000000004
    pow(2, 10), exp(0), pi(), degrees(pi()), cos(0), bin(5), hex(255), hex('é') => 1024|1|3.141592653589793|180|1|101|FF|C3A9
    round(2.5), round(-2.5), round(9.995, 2), round(1.5, 3), round(155.5, -1), round(127, -1) => 3|-3|10.00|1.5|160|130
    floor(-1.5), ceil(9.5), floor(-1.251, 2), ceil(1.251, 2), truncate(-1.259, 2), ceil(991, -2) => -2|10|-1.26|1.26|-1.25|1000
    round_bankers(2.5), round_bankers(-3.5), round_bankers(0.125, 2), round_bankers(5 / 2) => 2|-4|0.12|2
    round(5 / 2), round(10 / 3, 2), floor(1234 / 1, -2), round(1e300, 20), round(1.5, NULL) => 3|3.33|1200|1e+300|NULL
    round(12.345, k - 2) FROM t ORDER BY k => 10.000;12.000;12.300;12.350
    rand() BETWEEN 0 AND 1, rand(3, 3), length(uuid()), uuid() = uuid() => 1|3|36|0`,
);

answers(
  'special values',
  raw`
    sin(x), cos(x), tan(x), cot(x), sec(x), csc(x), acos(x), atanh(x), isinf(x), isnan(x) FROM (SELECT CAST('inf' AS DOUBLE) AS x) u => NaN|NaN|NaN|NaN|NaN|NaN|NULL|NULL|1|0
    asin(x), acosh(x), atanh(x), ln(x), log(2, x), sqrt(x), isnan(x) FROM (SELECT CAST('nan' AS DOUBLE) AS x) u => NaN|NaN|NaN|NaN|NaN|NaN|1
    cot(0), sec(0), acosh(1), acosh(0.5), asinh(0), atanh(1), signbit(CAST('-0.0' AS DOUBLE)), signbit(0) => Infinity|1|0|NULL|0|NULL|1|0
    even(2.1), even(-3), even(4), factorial(20), factorial(21), factorial(-1), fmod(7.5, 2), fmod(1, 0) => 4|-4|4|2432902008176640000|NULL|NULL|1.5|NULL
    gcd(-128, -128), gcd(0, 5), lcm(-4, 6), lcm(127, 126), lcm(9223372036854775807, 2), pmod(9223372036854775806, 9223372036854775807) => 128|5|12|16002|18446744073709551614|9223372036854775806
    CAST(1.5 AS DECIMAL(38, 20)) * CAST(-2.5 AS DECIMAL(38, 20)), CAST(0.5 AS DECIMAL(38, 38)) * CAST(0.5 AS DECIMAL(38, 38)) => -3.750000|0.25000000000000000000000000000000000000
    CAST(2 AS DECIMAL(38, 30)) / CAST(3 AS DECIMAL(38, 30)), 2 / CAST(0.5 AS DECIMAL(38, 38)) => 0.6666666666|4.0000`,
);

answers(
  'bits',
  raw`
    bit_shift_left(1, 63), bit_shift_left(-1, 1), bit_shift_left(3, 64), bit_shift_left(3, -1), bit_shift_left(NULL, 64) => -9223372036854775808|-2|0|0|NULL
    bit_shift_right(-1, 1), bit_shift_right(-1, 0), bit_shift_right(1024, 3), bit_shift_right(1, NULL) => 9223372036854775807|-1|128|NULL
    bit_test(5, 0), bit_test(5, 1), bit_test_all(5, 0, 2), bit_test(-1, 7), bit_test(-1, 8), bit_test(5, -1), bit_test(5, 1, NULL) => 1|0|1|1|0|0|NULL`,
);

// The seeded numbers are those of MT19937-64, as any C++ library gives them.
answers(
  'distributions',
  raw`
    normal_cdf(3, 2, 3), round(normal_cdf(0, 1, 1.96), 12), round(normal_cdf(0, 1, -3), 12), normal_cdf(0, 1, 1e9), normal_cdf(0, 0, 1) => 0.5|0.975002104852|0.001349898032|1|NULL
    round(normal_cdf(0, 1, k), 12) FROM t ORDER BY k => 0.841344746069;0.977249868052;0.998650101968;0.999968328758
    width_bucket(n, 3, 6, 3), width_bucket(day, DATE '2024-01-01', DATE '2024-05-01', 4) FROM t ORDER BY k => 0|1;NULL|2;2|NULL;4|3
    INTERVAL(5, 1, 5, 9), interval(0, 1), INTERVAL(NULL, 1), INTERVAL(n, NULL, 2, k * 3) FROM t WHERE k = 1 => 2|0|-1|2
    round(rand(1), 6), uniform(0, 1000, 2), uniform(-100, 100, 0), round(uniform(0, 10.0, 1), 4), uniform(0, NULL, 1) => 0.133877|904|-68|1.3388|NULL
    round(rand(1), 4) AS r FROM t ORDER BY r => 0.021;0.1339;0.1364;0.4512
    ignore(1, NULL, 'a'), assert_true(1 < 2, 'never') => 0|1`,
);

answers(
  'writing numbers',
  raw`
    format_round(1234567.895, 2), format_round(-999.5, 0), format_round(1234, 3), format_round(-0.05, 25), format_round(1, NULL) => 1,234,567.90|-1,000|1,234.000|-0.0500000000000000000000000|NULL
    format_round(2469 / 2, 0), format_round(1e22 / 1, 1), format_round(-170141183460469231731687303715884105728, 0) => 1,235|10,000,000,000,000,000,000,000.0|-170,141,183,460,469,231,731,687,303,715,884,105,728
    format_round(d * 999.995, k - 1), money_format(id) FROM t ORDER BY k => 1,000|9,007,199,254,740,992.00;2,000.0|9,007,199,254,740,993.00;1,999.99|1.00;NULL|NULL`,
);

types(`
    k + k => bigint
    k / k => double
    k % 2 => int
    1 - d => decimal(16,2)
    d * d => decimal(30,4)
    d / d => decimal(21,6)
    CAST(d AS DECIMAL(38, 10)) * CAST(d AS DECIMAL(38, 10)) => decimal(38,6)
    round(d, 1) => decimal(15,1)
    coalesce(k, d) => decimal(15,2)`);

refusals(`
    9223372036854775807 + 1 => Overflow
    CAST(99999999999999999999999999999999999999 AS DECIMAL(38, 0)) + k FROM t => Overflow
    CAST(1e19 AS DECIMAL(38, 18)) * CAST(1e19 AS DECIMAL(38, 18)) => Overflow
    rand(k) FROM t => A seed of rand that is not a literal is not supported
    greatest(CAST('9' AS JSON), CAST('10' AS JSON)) => Cast it to a type such as BIGINT
    uniform(2, 1, 0) => The lower bound of uniform must come first
    format_round(1, 1025) => must be from 0 to 1024, not 1025
    width_bucket(1, 0, 2, 0) => must be positive, not 0
    assert_true(n > 0, 'n is missing') FROM t => n is missing`);

answers(
  'the gamma function',
  `gamma(5), round(pow(gamma(0.5), 2), 6), gamma(0), gamma(-2), gamma(NULL) => 24|3.141593|NaN|NaN|NULL`,
);
