import fc from 'fast-check';
import { expect, test } from 'vitest';
import { useAnswers } from './answers';

const { raw } = String;
const { answers, connect, refusals, select, types } = useAnswers();

answers(
  'dates',
  raw`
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
    timediff('2024-01-01 00:00:00', '2024-01-03 01:02:03'), time_to_sec('01:00:01'), sec_to_time(3661) => -49:02:03|3601|01:01:01
    last_day('2024-02-03'), date_trunc('2024-02-08 10:11:12', 'week'), date_trunc('quarter', DATE '2024-05-05'), date('2024-02-08 23:59:59.9') => 2024-02-29|2024-02-05 00:00:00|2024-04-01|2024-02-08
    to_days('2007-10-07'), from_days(733321), makedate(2024, 60) => 733321|2007-10-07|2024-02-29
    date_format('2009-10-04 22:03:05', '%W %M %D %Y, %l:%i:%s %p %% %q %j %c/%e') => Sunday October 4th 2009, 10:03:05 PM % q 277 10/4
    date_format('1999-01-01', '%X %V %x %v %U %u'), date_format('2024-01-31', 'yyyyMMdd'), date_format('x', '%Y') => 1998 52 1998 53 00 00|20240131|NULL
    str_to_date('5/1/24', '%d/%m/%y'), str_to_date('March 3, 2024 12:05:06 AM', '%M %e, %Y %r'), str_to_date('2023-02-29', '%Y-%m-%d') => 2024-01-05|2024-03-03 00:05:06|NULL
    str_to_date('20240131', '%Y%m%d %T'), str_to_date('2024-01-31 01:02:03.4', '%Y-%m-%d %T.%f'), str_to_date('x', '%Y') => 2024-01-31 00:00:00|2024-01-31 01:02:03.400000|NULL`,
);

answers(
  'intervals',
  raw`
    '2024-02-28 23:00:00' + INTERVAL '1 1:2:3' DAY_SECOND, date_sub('2024-03-01', INTERVAL '1 2' DAY_HOUR), date_add(DATE '2024-01-31', INTERVAL '1-1' YEAR_MONTH) => 2024-03-01 00:02:03|2024-02-28 22:00:00|2025-02-28
    date_add('2024-01-01', INTERVAL '1.5' SECOND_MICROSECOND), date_add('2024-01-01', INTERVAL ' -1:1' MINUTE_SECOND), date_add('2024-01-01', INTERVAL '#-1:-1' MINUTE_SECOND) => 2024-01-01 00:00:01.500000|2023-12-31 23:58:59|2024-01-01 00:01:01
    date_add('2024-01-01', INTERVAL 7 DAY_MINUTE), date_add('2024-01-01', INTERVAL 6/4 HOUR_MINUTE), date_add('2024-01-01', INTERVAL NULL DAY_HOUR) => 2024-01-01 00:07:00|2024-01-01 06:04:00|NULL
    day + INTERVAL concat(k, ' ', n) DAY_HOUR, day + INTERVAL (k + 1) DAY, day - INTERVAL (least(k, 5)) DAY FROM t WHERE k < 3 ORDER BY k => 2024-02-01 02:00:00|2024-02-02|2024-01-30;NULL|2024-03-03|2024-02-27
    EXTRACT(YEAR_MONTH FROM x), EXTRACT(DAY_MINUTE FROM x), EXTRACT(SECOND_MICROSECOND FROM x), EXTRACT(DOW FROM x), century(x), century('2000-12-31') FROM (SELECT '2001-02-03 04:05:06.7' AS x) u => 2001-02|3 04:05|06.700000|7|21|20
    DATEDIFF(HOUR, '2024-01-01', '2024-01-02'), datediff(day, '2024-01-01'), DATEADD(DAY, 1, day), quarters_diff('2024-07-30', day) FROM t WHERE k = 1 => 24|30|2024-02-01|1
    months_between('2024-02-29', '2023-12-31'), months_between('2024-03-01', '2024-01-02'), months_between('2024-01-02', '2024-01-01', FALSE), months_between('2024-01-02', '2024-01-01', NULL) => 2|1.96774194|0.03225806451612903|NULL
    next_day('2024-02-26', 'mon'), next_day('2024-02-26 10:00:00', 'Su'), previous_day('2024-02-26', 'MONDAY'), previous_day('2024-02-26', 'SAT'), next_day(NULL, 'x'), next_day('2024-02-26', NULL) => 2024-03-04|2024-03-03|2024-02-19|2024-02-24|NULL|NULL
    week('2019-12-31', k), yearweek('2019-12-31', n), year_of_week('2019-12-31') FROM t ORDER BY k => 53|201952|2020;52|NULL|2020;1|202001|2020;53|202001|2020
    add_time('2024-01-31 23:30:00', '01:00:00.5'), sub_time(DATE '2024-01-01', '-25:00:00'), add_time(CAST('835:00:00' AS TIME), '10:00:00'), timestamp('2024-01-01', '12:00:00') => 2024-02-01 00:30:00.5|2024-01-02 01:00:00|838:59:59|2024-01-01 12:00:00
    maketime(1, 2, 3), maketime(-1, 2, 3.25), maketime(900, 0, 0), maketime(1, 60, 0), maketime(NULL, 0, 0), to_seconds('2009-11-29 13:43:32') => 01:02:03|-01:02:03.250000|838:59:59|NULL|NULL|63426721412`,
);

answers(
  'rounding',
  raw`
    minute_floor(x), minute_ceil(x, 5), hour_ceil(x, 5), day_floor(x, 5), week_floor(x), month_ceil(x, 5), quarter_ceil(x), year_floor(x, 5) FROM (SELECT TIMESTAMP '2023-07-13 22:28:18' AS x) u => 2023-07-13 22:28:00|2023-07-13 22:30:00|2023-07-13 23:00:00|2023-07-10 00:00:00|2023-07-10 00:00:00|2023-12-01 00:00:00|2023-10-01 00:00:00|2021-01-01 00:00:00
    day_floor('2024-01-05 06:00:00', '2000-01-01 12:00:00'), month_ceil('2024-01-15', 5, '2025-01-10 01:00:00'), month_floor('2024-01-15', 5, '2025-01-10') => 2024-01-04 12:00:00|2024-03-10 01:00:00|2023-10-10 00:00:00
    second_ceil('2024-01-01 00:00:00.001'), day_ceil('2024-01-01'), day_floor('2024-01-01', NULL), day_floor(NULL, 0) => 2024-01-01 00:00:01.000|2024-01-01 00:00:00|NULL|NULL
    month_ceil(day), hour_floor(day), day_floor(day, k, '2024-01-30'), date_floor(day, INTERVAL 1 YEAR), date_ceil(day, 1) FROM t WHERE k = 4 => 2024-03-01|2024-03-01 00:00:00|2024-02-27|2024-01-01|2024-03-01`,
);

answers(
  'the year 0, which is no leap year and starts on a Sunday',
  raw`
    dayname(x), dayofweek(x), weekday(x), week(x), date_format(x, '%a %w %U'), next_day(x, 'FRI') FROM (SELECT DATE '0000-01-01' AS x) u => Sunday|1|6|1|Sun 0 01|0000-01-06
    DATE '0000-02-28' + INTERVAL 1 DAY, DATE '0000-03-01' - INTERVAL 1 HOUR, DATE '0000-01-31' + INTERVAL 1 MONTH, last_day('0000-02-01') => 0000-03-01|0000-02-28 23:00:00|0000-02-28|0000-02-28
    previous_day('0000-01-01', 'MO'), next_day('9999-12-31', 'MO'), date_trunc('0000-01-01', NULL) => 0000-01-01|9999-12-31|NULL
    datediff('0001-01-01', '0000-01-01'), hours_diff('0000-03-01', '0000-02-28'), dayofyear('0000-03-01'), makedate(0, 60), to_monday('0000-03-01'), week_floor('0000-01-04') => 365|24|60|0000-03-01|0000-02-27|0000-01-02 00:00:00`,
);

answers(
  'formats',
  raw`
    date_format('2024-02-01 13:00:00', f), date_format(NULL, f) FROM (SELECT concat(g, '%D %y%% %q %r %') AS f FROM t WHERE k = 1) u => a1st 24% q 01:00:00 PM %|NULL
    date_format(day, if(k = 1, 'yyyyMMdd', NULL)), from_unixtime(0, concat('%H', g)) FROM t WHERE k < 3 ORDER BY k => 20240131|08a;NULL|08a
    time_format(c, '%H %k %h %i %p %T %Y') FROM clocks ORDER BY k => 09 9 09 00 AM 09:00:00 0000;10 10 10 11 AM 10:11:12 0000;-100 100 04 00 AM 100:00:01 0000;01 1 01 02 AM 01:02:03 0000;NULL
    time_format('13:00:00.25', '%r.%f'), time_format('13:00:00', '%H %j'), time_format(now(), NULL) => 01:00:00 PM.250000|NULL|NULL
    get_format(DATE, 'EUR'), get_format(TIME, 'nowhere'), get_format(DATETIME, concat('INTER', 'NAL')), str_to_date('31.01.2024', get_format(DATE, 'eur')) => %d.%m.%Y|NULL|%Y%m%d%H%i%s|2024-01-31
    str_to_date('200442 Monday', '%X%V %W'), str_to_date('2020 53 0', '%x %v %w'), str_to_date('2024 060', '%Y %j'), str_to_date('2024 01 Mon', '%Y %V %a') => 2004-10-18|2021-01-03|2024-02-29|NULL
    str_to_date('2023/01/01', '%Y%m%d'), str_to_date('2023', '%Y-%m-%d'), str_to_date('10:00', '%H:%i'), str_to_date('on: 2024-3', '%@%. %Y-%c'), str_to_date('1 2 2024', '%m %m %Y') => NULL|2023-01-01|NULL|2024-03-01|2024-02-01
    str_to_date('2024a01a31', concat('%Y', g, '%m', g, '%d')) FROM t WHERE k IN (1, 3) ORDER BY k => 2024-01-31 00:00:00.000000;NULL
    from_iso8601_date('2024'), from_iso8601_date('2024-02'), from_iso8601_date('20240229'), from_iso8601_date('2024-060'), from_iso8601_date('2020W537'), from_iso8601_date('2019-W01') => 2024-01-01|2024-02-01|2024-02-29|2024-02-29|2021-01-03|2018-12-31
    from_iso8601_date('202402'), from_iso8601_date('2023-02-29'), from_iso8601_date('2024-W54'), from_iso8601_date('2024-000'), from_iso8601_date('soon') => NULL|NULL|NULL|NULL|NULL
    to_iso8601(DATE '2024-01-31'), to_iso8601('2024-01-31 01:02:03.4') => 2024-01-31|2024-01-31T01:02:03.400000`,
);

answers(
  'zones',
  raw`
    unix_timestamp('1970-01-02 08:00:00'), unix_timestamp('1970-01-01 08:00:01.25'), unix_timestamp('1960-01-01'), unix_timestamp('1970/01/02', '%Y/%m/%d') => 86400|1.25|0|57600.000000
    second_timestamp('1970-01-01 08:00:01.9'), millisecond_timestamp('1970-01-01'), microsecond_timestamp('1970-01-01 08:00:00.25') => 1|-28800000|250000
    hour_from_unixtime(3723), minute_from_unixtime(3723), second_from_unixtime(3723), microsecond_from_unixtime(1.25) => 9|2|3|250000
    from_unixtime(3 / 2) => 1970-01-01 08:00:01.500000
    from_unixtime(0), from_unixtime(1.5, '%H %s.%f'), from_unixtime(NULL), from_millisecond(1500) => 1970-01-01 08:00:00|08 01.500000|NULL|1970-01-01 08:00:01.500
    convert_tz('2024-07-01 00:00:00', '+08:00', 'America/New_York'), convert_tz(NULL, 'UTC', 'Nowhere/At_All') => 2024-06-30 12:00:00|NULL
    convert_tz('2020-11-01 01:30:00', 'America/New_York', 'UTC'), convert_tz('2020-11-01 02:30:00', 'America/New_York', 'UTC') => 2020-11-01 05:30:00|2020-11-01 07:30:00
    convert_tz('2024-01-01 00:00:00', 'UTC', s) FROM t WHERE k IN (2, 3) ORDER BY k => 2024-01-01 05:30:00;2023-12-31 20:30:00
    hours_diff(now(), utc_timestamp()), unix_timestamp(now()) = unix_timestamp(), curdate() = date(now(6)), curtime() = time(now()) => 8|1|1|1`,
);

types(`
    year(day) => smallint
    day + INTERVAL 1 DAY => date
    day + INTERVAL 1 SECOND => datetime
    now(3) => datetime(3)`);

refusals(`
    year(TRUE) => Function year takes (moment), not (boolean)
    DATE '9999-12-31' + INTERVAL 1 DAY => years run from 0000 to 9999
    date_trunc(day, 'eon') FROM t => The unit of date_trunc must be one of year
    DATE '0000-01-01' - INTERVAL 1 SECOND => years run from 0000 to 9999
    day + INTERVAL 8000 YEAR FROM t => years run from 0000 to 9999
    year_ceil('9999-07-13') => years run from 0000 to 9999
    add_time('9999-12-31 23:59:59', '00:00:01') => years run from 0000 to 9999
    timediff('2030-01-01', '2024-01-01') => a time is at most 838:59:59
    from_days(-1) => years run from 0000 to 9999
    makedate(2024, 0) => a day from 1, not 2024 and 0
    from_unixtime(-1) => The Unix time -1 is out of range
    from_second(253402272000) => years run from 0000 to 9999
    convert_tz('2024-07-01', 'UTC', 'Nowhere/At_All') => Unknown time zone Nowhere/At_All
    convert_tz(day, 'UTC', g) FROM t => Unknown TimeZone
    day_floor(day, k - 1) FROM t => The period of day_floor must be positive, not 0
    date_ceil(day, INTERVAL 5 MILLISECOND) FROM t => The unit of date_ceil must be one of year
    next_day(day, g) FROM t => such as MO, MON or MONDAY, not a
    day + INTERVAL '1:2:3' HOUR_MINUTE FROM t => An interval of HOUR_MINUTE has 1 to 2 numbers, unlike 1:2:3
    date_format(day, repeat(g, 129)) FROM t => at most 128 characters
    str_to_date(s, repeat(g, 129)) FROM t => at most 128 characters
    get_format(YEAR, 'USA') => DATETIME
    timediff(day, '09:00:00') FROM t => two moments or two times
    period_add(202413, 1) => Invalid period: 202413
    now(7) => The precision of now must be from 0 to 6`);

test('a named session zone follows its summer time', async () => {
  const other = await connect();
  await other.rows("SET time_zone = 'Europe/Berlin'");
  const rows = await other.rows("SELECT from_unixtime(1719792000), unix_timestamp('2024-01-01 01:00:00')");
  expect(rows).toEqual([['2024-07-01 02:00:00', '1704067200']]);
});

const SPECIFIERS = Array.from('abcDdefHhIijklMmprSsTUuVvWwXxYy', (letter) => `%${letter}`);
const formats = fc.array(fc.constantFrom(...SPECIFIERS, '-', ' ', '%%'), { minLength: 1, maxLength: 6 });
const moments = fc
  .date({ min: new Date('0001-01-08'), max: new Date('9999-12-20'), noInvalidDate: true })
  .map((date) => date.toISOString().slice(0, 19).replace('T', ' '));

test('a format gives the same text and reads the same moment, be it a literal or not', async () => {
  const property = fc.asyncProperty(moments, formats, async (moment, tokens) => {
    const fixed = `'%Y${tokens.join('')}'`;
    const [written, read] = [`date_format('${moment}', ${fixed})`, `concat(${fixed})`];
    const sameText = `${written} = date_format('${moment}', ${read})`;
    const sameMoment = `str_to_date(${written}, ${fixed}) <=> str_to_date(${written}, ${read})`;
    expect(await select(`${sameText}, ${sameMoment}`)).toBe('1|1');
  });
  await fc.assert(property, { seed: 5, numRuns: 20 });
});

test.each(['%Y-%m-%d', '%Y %j', '%X %V %W', '%x %v %a', '%Y %U %w', '%Y %u %W', '%D %M %Y'])(
  'str_to_date undoes date_format with %s, on each day of 28 years',
  async (format) => {
    const days = `(SELECT from_days(730000 + number) AS d FROM numbers('number' = '10227')) u`;
    expect(await select(`count(*) FROM ${days} WHERE str_to_date(date_format(d, '${format}'), '${format}') = d`)).toBe(
      '10227',
    );
  },
);

test('names follow lc_time_names', async () => {
  const other = await connect();
  await other.rows("SET lc_time_names = 'de_DE'");
  const rows = await other.rows("SELECT dayname('2024-03-03'), monthname('2024-03-03'), dayname(NULL)");
  expect(rows).toEqual([['Sonntag', 'März', null]]);
});

answers(
  'nanoseconds',
  `
  date_format('2024-02-29 12:34:56.123456', '%s.%n'), time_format('12:34:56.5', '%n'), from_unixtime(1.25, '%n') => 56.123456000|500000000|250000000
  date_format('2024-02-29 12:34:56.5', concat('%', 'n', g)) FROM t WHERE k = 1 => 500000000a`,
);

refusals(`
  from_unixtime(1.123456789, '%n') => %n of a decimal with over 6 places is not supported
  CAST('2024-02-29' AS TIMESTAMP_NS) => The type TIMESTAMP_NS is not supported`);
