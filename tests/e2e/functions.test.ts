import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { type Client, startThetis, type ThetisServer } from '../support/thetis-server';

const { raw } = String;

let server: ThetisServer;
let sql: Client;

beforeAll(async () => {
  server = await startThetis({ env: { TZ: 'America/Lima' } });
  sql = await server.connect();
  await sql.rows("SET time_zone = '+08:00'");
  await sql.rows('CREATE DATABASE f');
  await sql.rows('USE f');
  await sql.rows('CREATE TABLE t (k INT, g VARCHAR(5), n INT, d DECIMAL(15, 2), id BIGINT, day DATE, s VARCHAR(30))');
  await sql.rows(`INSERT INTO t VALUES
    (1, 'a', 2, 1.00, 9007199254740992, '2024-01-31', '9007199254740993'),
    (2, 'a', NULL, 2.00, 9007199254740993, '2024-02-29', 'Asia/Kolkata'),
    (3, 'b', 4, 2.00, 1, NULL, '-03:30'),
    (4, 'b', 6, NULL, NULL, '2024-03-01', '1.0')`);
  await sql.rows('CREATE TABLE clocks (k INT, c STRING)');
  await sql.rows(
    "INSERT INTO clocks VALUES (1, '09:00:00'), (2, '10:11:12'), (3, '-100:00:01'), (4, '2024-01-31 01:02:03'), (5, 'noon')",
  );
});
afterAll(() => server.stop());

/** Lines of `SQL => expected`. */
const cases = (text: string) =>
  text
    .trim()
    .split('\n')
    .map((line) => line.trim().split(/ =>(?: |$)/) as [string, string]);

/** Cells are joined by `|`, and rows by `;`. */
async function select(rest: string) {
  const rows = await sql.rows(`SELECT ${rest}`);
  return rows.map((row) => row.map((cell) => cell ?? 'NULL').join('|')).join(';');
}

const ANSWERS = {
  arithmetic: raw`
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
  casts: raw`
    CAST(1.9 AS INT), CAST(-1.9 AS INT), CAST(CAST(2.5 AS DOUBLE) AS INT), CAST(128 AS TINYINT) => 1|-1|2|NULL
    CAST(' 12.7 ' AS INT), CAST('1e2' AS INT), CAST('1_0' AS INT), CAST('0x10' AS INT), CAST('' AS INT) => 12|NULL|NULL|NULL|NULL
    CAST('5e-3' AS DECIMAL(5, 1)), CAST(9.995 AS DECIMAL(3, 2)), CAST(-0.005 AS DECIMAL(2, 2)) => 0.0|NULL|-0.01
    CAST('-inf' AS DOUBLE), CAST('nan' AS DOUBLE), CAST(1e16 AS DOUBLE), CAST(0.00001 AS DOUBLE) => -Infinity|NaN|1e+16|1e-05
    CAST(1e39 AS FLOAT), CAST('-1e39' AS FLOAT) => Infinity|-Infinity
    CAST(' On ' AS BOOLEAN), CAST('2' AS BOOLEAN), CAST(0.1 AS BOOLEAN), CAST(TRUE AS STRING) => 1|NULL|1|1
    CAST('24.1.5' AS DATE), CAST('700101' AS DATE), CAST('2023-02-29' AS DATE), CAST('0000-01-01' AS DATE) => 2024-01-05|1970-01-01|NULL|0000-01-01
    CAST('2024-12-31 23:59:59.5' AS DATETIME), CAST('20240105T0102' AS DATETIME(2)) => 2025-01-01 00:00:00|2024-01-05 01:02:00.00
    CAST('9999-12-31 23:59:59.9' AS DATETIME), CAST('2024-01-01 24:00:00' AS DATETIME) => NULL|NULL
    CAST(20240131 AS DATE), CAST(123 AS DATE), CAST(20240131010203.5 AS DATETIME(1)), CAST(5 AS DATE) => 2024-01-31|2000-01-23|2024-01-31 01:02:03.5|NULL
    CAST(DATE '2024-01-31' AS INT), CAST(TIMESTAMP '2024-01-31 01:02:03' AS BIGINT) => 20240131|20240131010203
    CAST('-100:02:03.45' AS TIME(1)), CAST(1234 AS TIME), CAST('70' AS TIME), CAST('839:00:00' AS TIME) => -100:02:03.5|00:12:34|NULL|NULL
    CAST('héllo' AS CHAR(2)), CAST(12345 AS VARCHAR(3)) => hé|123
    timestamp('2024-01-01T00:00:00Z'), timestamp('2024-07-01 12:00 Europe/London'), timestamp('2024-01-01 00:00:00-0330') => 2024-01-01 08:00:00|2024-07-01 19:00:00|2024-01-01 11:30:00`,
  encodings: raw`
    char(72, NULL, 105), char(50089), char(255), length(char(0, 256)) => Hi|é|NULL|3
    conv(255, 10, 2), conv('zZ', 36, 10), conv(-1, 10, 16), conv('129', 8, 10), conv(0, 10, 2), conv(1, 10, 37), conv(NULL, 2, 3) => 11111111|1295|FFFFFFFFFFFFFFFF|10|0|NULL|NULL
    conv(n, 10, k + 1) FROM t ORDER BY k => 10;NULL;10;11
    from_base64('w6l0 w6k='), from_base64('w6k'), from_base64('?'), length(from_base64('')) => été|NULL|NULL|0
    left(sha2('abc', 256), 16), sha2('abc', NULL) => ba7816bf8f01cfea|NULL
    initcap('éCOLE no.5b-x'), length(initcap('')), initcap(NULL) => École No.5b-X|0|NULL
    overlay('héllo', 2, 3, 'X'), overlay('abc', 0, 1, 'X'), overlay('abc', 2, -1, 'X'), overlay('abc', 9, 1, NULL) => hXo|abc|aX|NULL`,
  positions: raw`
    field(n, 6, 2.0, 2), field(g, 'b') FROM t ORDER BY k => 2|0;0|0;0|1;1|1
    to_monday('2024-03-03 10:00:00'), to_monday('2024-03-04'), to_monday('1970-01-03') => 2024-02-26|2024-03-04|1970-01-01
    period_add(202411, 2), period_add(6912, -12), period_diff(202402, 9912), period_add(NULL, 1) => 202501|206812|290|NULL
    round(corr(k, -2 * k), 9), corr(k, 1), corr(k, NULL) FROM t => -1|0|NULL`,
  comparisons: raw`
    k FROM t WHERE id = '9007199254740993' => 2
    a.k FROM t a JOIN t b ON a.id = b.s ORDER BY 1 => 2;3
    k FROM t WHERE s = 1 => 4
    k FROM t WHERE n < 2.5 OR n = '6.0' ORDER BY 1 => 1;4
    k FROM t WHERE n IN (4, 6.5, 99999999999, 'x') => 3
    k FROM t WHERE day BETWEEN '2024-01-31 00:00:01' AND 20240229 => 2
    count(*) FROM t WHERE day > 0 => 3
    count(*) FROM t WHERE day = 'never' => 0
    'a' = 'A', 'a' = 'a ', '10' < '9', '10' < 9, 1 = TRUE, CAST(1.1 AS FLOAT) = 1.1 => 0|0|1|0|1|0`,
  conditional: raw`
    if(NULL, 1, 2), if(2, 1, 2.50), if(FALSE, 'a', 1), ifnull(NULL, 2), coalesce(NULL, 1, 0.5) => 2|1.00|1|2|1.0
    nullif(1, 1), nullif(1, NULL), greatest(1, 2.5), greatest(1, NULL), least('b', 'a'), isnull(NULL) => NULL|1|2.5|NULL|a|1
    null_or_empty(''), not_null_or_empty(NULL), non_nullable(nullable(1)) => 1|0|1`,
  mathematics: raw`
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
  strings: raw`
    concat('a', 1, 2.50, DATE '2024-01-31'), concat('a', NULL), concat_ws('-', 'a', NULL, 'b'), concat_ws(NULL, 'a') => a12.502024-01-31|NULL|a-b|NULL
    length('héllo'), char_length('héllo'), bit_length('é'), upper('é'), lower('AB'), reverse('héy'), ascii('é'), ascii('') => 6|5|16|É|ab|yéh|195|0
    substr('héllo', 2, 3), substr('hello', -3), substr('hello', 0, 2), substr('hello', -6, 3), substr('hello', 3, -1), substr('a', 0, NULL) => éll|llo||||NULL
    left('hello', 2), left('hello', -1), right('hello', 2), right('hello', -2), right('hello', 0) => he||lo|ello|
    trim('  a '), trim('ababcba', 'ab'), TRIM(TRAILING '.' FROM 'a.b..'), ltrim('aab', 'a'), trim_in('ababcba', 'ab'), trim('a', '') => a|cba|a.b|b|c|a
    lpad('hi', 5, 'xy'), rpad('hi', 5, 'xy'), lpad('hello', 2, 'x'), lpad('hi', -1, 'x'), lpad('hi', 5, '') => xyxhi|hixyx|he|NULL|
    replace('aXbX', 'X', '-'), repeat('ab', 2), repeat('a', -1), length(space(3)) => a-b-|abab||3
    instr('héllo', 'l'), locate('l', 'héllo', 4), locate('z', 'a'), locate('a', 'a', 0), POSITION('b' IN 'ab') => 3|4|0|0|2
    split_part('a,b,c', ',', 2), split_part('a,b,c', ',', -1), split_part('a,b', ',', 3), split_part('a,b', ',', 0) => b|c|NULL|NULL
    substring_index('a::b::c', '::', 2), substring_index('a::b::c', '::', -2), substring_index('a.b', '.', 5), substring_index('a.b', '.', 0) => a::b|b::c|a.b|
    starts_with('ab', 'a'), ends_with('ab', 'a'), find_in_set('b', 'a,b'), find_in_set('c', 'a,b'), find_in_set(NULL, 'a') => 1|0|2|0|NULL
    strcmp('a', 'b'), strcmp('b', 'B'), elt(2, 'a', 'b'), elt(-1, 'a'), unhex('4142'), unhex('4'), to_base64('é') => -1|1|b|NULL|AB||w6k=
    md5('abc'), sha1('abc') => 900150983cd24fb0d6963f7d28e17f72|a9993e364706816aba3e25717850c26c9cd0d89d`,
  patterns: raw`
    'abc' LIKE 'a_c', 'abc' LIKE 'A%', 'a%' LIKE 'a\\%', 'ab' LIKE 'a\\%', 'a\\b' LIKE 'a\\b', 'a\\' LIKE 'a\\' => 1|0|1|0|1|1
    'a_' LIKE 'a|_' ESCAPE '|', 'ab' LIKE 'a|_' ESCAPE '|', 'a\\b' LIKE 'a\\_' ESCAPE '|' => 1|0|1
    'a\nb' REGEXP '^a.b$', 'abc' REGEXP 'B', regexp_extract('k=12', '(\\w)=(\\d+)', 2), regexp_extract('a', '(b)', 1) => 1|0|12|
    regexp_extract('ab', '(a)(b)', k - 1) FROM t ORDER BY k => ab;a;b;
    regexp_replace('a1b2', '(\\d)', '<\\1>'), regexp_replace_one('a1b2', '\\d', '') => a<1>b<2>|ab2`,
  dates: raw`
    year(day), quarter(day), month(day), day(day), dayofweek(day), weekday(day), dayofyear(day), dayname(day), monthname(day) FROM t WHERE k = 2 => 2024|1|2|29|5|3|60|Thursday|February
    hour('2024-01-01 13:14:15.5'), minute('13:14:15'), second('13:14:15'), microsecond('2024-01-01 13:14:15.5'), EXTRACT(YEAR FROM '2024-01-01') => 13|14|15|500000|2024
    week('2021-01-01'), week('2021-01-01', 1), week('2021-01-01', 2), week('2021-01-01', 3), weekofyear('2021-01-01'), yearweek('2021-01-01') => 0|0|52|53|53|202052
    week('2019-12-31', 1), week('2019-12-31', 3), week('2019-12-31', 4), week('2019-12-31', 5), week('2019-12-31', 6), week('2020-01-01', 7) => 53|1|53|52|1|52
    day + INTERVAL 1 MONTH, day - INTERVAL 1 DAY, date_add(day, 1), day + INTERVAL 25 HOUR FROM t WHERE k = 1 => 2024-02-29|2024-01-30|2024-02-01|2024-02-01 01:00:00
    years_add('2024-02-29', 1), weeks_sub('2024-01-08 01:00:00', 1), milliseconds_add('2024-01-01', 2), TIMESTAMPADD(QUARTER, 1, '2024-01-31') => 2025-02-28|2024-01-01 01:00:00|2024-01-01 00:00:00.002000|2024-04-30
    datediff('2024-01-02 00:00:00', '2024-01-01 23:59:59'), days_diff('2024-01-02 00:00:00', '2024-01-01 23:59:59') => 1|0
    TIMESTAMPDIFF(MONTH, '2024-01-31', '2024-02-29'), months_diff('2024-01-15', '2024-03-15'), years_diff('2024-02-28', '2020-02-29') => 0|-2|3
    hour(c), minute(c), second(c), time_to_sec(c), time(c) FROM clocks ORDER BY k => 9|0|0|32400|09:00:00.000000;10|11|12|36672|10:11:12.000000;100|0|1|-360001|-100:00:01.000000;1|2|3|3723|01:02:03.000000;NULL|NULL|NULL|NULL|NULL
    timediff('10:00:00', '08:30:00.5'), timediff(sec_to_time(60), '00:02:00'), timediff(NULL, '00:02:00') => 01:29:59.5|-00:01:00|NULL
    timediff(c, '09:00:00'), timediff(c, '2024-01-31'), timediff(c, c) FROM clocks WHERE k IN (2, 4) ORDER BY k => 01:11:12.000000|NULL|00:00:00.000000;NULL|01:02:03.000000|00:00:00.000000
    timediff('2024-01-01 00:00:00', '2024-01-03 01:02:03'), timediff('2030-01-01', '2024-01-01'), time_to_sec('01:00:01'), sec_to_time(3661) => -49:02:03|838:59:59|3601|01:01:01
    last_day('2024-02-03'), date_trunc('2024-02-08 10:11:12', 'week'), date_trunc('quarter', DATE '2024-05-05'), date('2024-02-08 23:59:59.9') => 2024-02-29|2024-02-05 00:00:00|2024-04-01|2024-02-08
    to_days('2007-10-07'), from_days(733321), from_days(-1), makedate(2024, 60) => 733321|2007-10-07|NULL|2024-02-29
    date_format('2009-10-04 22:03:05', '%W %M %D %Y, %l:%i:%s %p %% %q %j %c/%e') => Sunday October 4th 2009, 10:03:05 PM % q 277 10/4
    date_format('1999-01-01', '%X %V %x %v %U %u'), date_format('2024-01-31', 'yyyyMMdd'), date_format('x', '%Y') => 1998 52 1998 53 00 00|20240131|NULL
    str_to_date('5/1/24', '%d/%m/%y'), str_to_date('March 3, 2024 12:05:06 AM', '%M %e, %Y %r'), str_to_date('2023-02-29', '%Y-%m-%d') => 2024-01-05|2024-03-03 00:05:06|NULL
    str_to_date('20240131', '%Y%m%d %T'), str_to_date('2024-01-31 01:02:03.4', '%Y-%m-%d %T.%f'), str_to_date('x', '%Y') => 2024-01-31 00:00:00|2024-01-31 01:02:03.400000|NULL`,
  zones: raw`
    unix_timestamp('1970-01-02 08:00:00'), unix_timestamp('1970-01-01 08:00:01.25'), unix_timestamp('1960-01-01'), unix_timestamp('1970/01/02', '%Y/%m/%d') => 86400|1.25|0|57600
    from_unixtime(3 / 2) => 1970-01-01 08:00:01.500000
    from_unixtime(0), from_unixtime(1.5, '%H %s.%f'), from_unixtime(-1), from_millisecond(1500) => 1970-01-01 08:00:00|08 01.500000|NULL|1970-01-01 08:00:01.500
    convert_tz('2024-07-01 00:00:00', '+08:00', 'America/New_York'), convert_tz('2024-07-01', 'UTC', 'Nowhere/At_All') => 2024-06-30 12:00:00|NULL
    convert_tz('2020-11-01 01:30:00', 'America/New_York', 'UTC'), convert_tz('2020-11-01 02:30:00', 'America/New_York', 'UTC') => 2020-11-01 05:30:00|2020-11-01 07:30:00
    convert_tz('2024-01-01 00:00:00', 'UTC', s) FROM t WHERE k IN (2, 3) ORDER BY k => 2024-01-01 05:30:00;2023-12-31 20:30:00
    hours_diff(now(), utc_timestamp()), unix_timestamp(now()) = unix_timestamp(), curdate() = date(now(6)), curtime() = time(now()) => 8|1|1|1`,
  session: raw`
    database(), current_catalog(), current_user(), version(), connection_id() > 0, sleep(0) => f|internal|'root'@'%'|5.7.99|1|0`,
  aggregates: raw`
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
  windows: raw`
    row_number() OVER (ORDER BY k), rank() OVER (ORDER BY g), dense_rank() OVER (ORDER BY g), ntile(3) OVER (ORDER BY k), cume_dist() OVER (ORDER BY g) FROM t ORDER BY k => 1|1|1|1|0.5;2|1|1|1|0.5;3|3|2|2|1;4|3|2|3|1
    lag(n) OVER (ORDER BY k), lead(d, 2, 0) OVER (ORDER BY k), nth_value(k, 2) OVER (ORDER BY k) FROM t ORDER BY k => NULL|2.00|NULL;2|NULL|2;NULL|0.00|2;4|0.00|2
    last_value(n) OVER (ORDER BY k), last_value(n, TRUE) OVER (ORDER BY k), avg(d) OVER (ORDER BY k) FROM t ORDER BY k => 2|2|1.0000;NULL|2|1.5000;4|4|1.6666;6|6|1.6666`,
};

describe.each(Object.entries(ANSWERS))('%s', (_, text) => {
  test.each(cases(text))('%s', async (query, expected) => expect(await select(query)).toBe(expected));
});

test.each(
  cases(`
    1 => tinyint
    2147483648 => bigint
    0.050 => decimal(3,3)
    k + k => bigint
    k / k => double
    k % 2 => int
    1 - d => decimal(16,2)
    d * d => decimal(30,4)
    d / d => decimal(21,6)
    CAST(d AS DECIMAL(38, 10)) * CAST(d AS DECIMAL(38, 10)) => decimal(38,6)
    round(d, 1) => decimal(15,1)
    coalesce(k, d) => decimal(15,2)
    sum(k) => bigint
    sum(d) => decimal(38,2)
    avg(d) => decimal(38,4)
    year(day) => smallint
    day + INTERVAL 1 DAY => date
    day + INTERVAL 1 SECOND => datetime
    now(3) => datetime(3)`),
)('the type of %s is %s', async (expression, type) => {
  await sql.rows('DROP TABLE IF EXISTS typed');
  await sql.rows(`CREATE TABLE typed AS SELECT 1 AS one, ${expression} AS x FROM t`);
  expect((await sql.rows('DESC typed'))[1]?.[1]).toBe(type);
});

test.each(
  cases(`
    substr('a') => Function substr takes (text, int, [int]), not (varchar(1))
    year(TRUE) => Function year takes (moment), not (boolean)
    lenght('a') => Did you mean 'length'?
    CAST(day AS BOOLEAN) FROM t => Cannot convert date to boolean
    9223372036854775807 + 1 => Overflow
    CAST(99999999999999999999999999999999999999 AS DECIMAL(38, 0)) + k FROM t => Overflow
    DATE '9999-12-31' + INTERVAL 1 DAY => years run from 0000 to 9999
    date_trunc(day, 'eon') FROM t => The unit of date_trunc must be one of year
    date_format(day, s) FROM t => A format of date_format that is not a literal is not supported
    timediff(day, '09:00:00') FROM t => two moments or two times
    group_concat(DISTINCT g ORDER BY k) FROM t => with an ORDER BY of anything but x is not supported
    group_concat(k ORDER BY 1 DESC) FROM t => A position or a constant in the ORDER BY of group_concat
    CAST(1e19 AS DECIMAL(38, 18)) * CAST(1e19 AS DECIMAL(38, 18)) => Overflow
    period_add(202413, 1) => Invalid period: 202413
    sha2('a', 512) => sha2 with a length other than 256
    rand(1) => rand with a seed is not supported
    now(7) => The precision of now must be from 0 to 6
    rank() FROM t => needs an OVER clause
    count(k, n) FROM t => Function count takes
    sum(k ORDER BY k) FROM t => Function sum does not take ORDER BY
    ntile(0) OVER () FROM t => must be an integer literal of at least 1
    lag(k, 1 - 2) OVER (ORDER BY k) FROM t => must not be negative
    percentile(k, 2) FROM t => must be a literal from 0 to 1`),
)('%s is refused', (query, message) => expect(select(query)).rejects.toThrow(message));

test('a named session zone follows its summer time', async () => {
  const other = await server.connect();
  await other.rows("SET time_zone = 'Europe/Berlin'");
  const rows = await other.rows("SELECT from_unixtime(1719792000), unix_timestamp('2024-01-01 01:00:00')");
  expect(rows).toEqual([['2024-07-01 02:00:00', '1704067200']]);
});

test('a timeout interrupts sleep', async () => {
  const other = await server.connect();
  await other.rows('SET query_timeout = 1');
  await expect(other.rows('SELECT sleep(3600)')).rejects.toThrow(/time/i);
});
