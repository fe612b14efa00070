import { expect, test } from 'vitest';
import { useAnswers } from './answers';

const { raw } = String;
const { answers, connect, refusals, types } = useAnswers();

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
    timediff('2024-01-01 00:00:00', '2024-01-03 01:02:03'), timediff('2030-01-01', '2024-01-01'), time_to_sec('01:00:01'), sec_to_time(3661) => -49:02:03|838:59:59|3601|01:01:01
    last_day('2024-02-03'), date_trunc('2024-02-08 10:11:12', 'week'), date_trunc('quarter', DATE '2024-05-05'), date('2024-02-08 23:59:59.9') => 2024-02-29|2024-02-05 00:00:00|2024-04-01|2024-02-08
    to_days('2007-10-07'), from_days(733321), from_days(-1), makedate(2024, 60) => 733321|2007-10-07|NULL|2024-02-29
    date_format('2009-10-04 22:03:05', '%W %M %D %Y, %l:%i:%s %p %% %q %j %c/%e') => Sunday October 4th 2009, 10:03:05 PM % q 277 10/4
    date_format('1999-01-01', '%X %V %x %v %U %u'), date_format('2024-01-31', 'yyyyMMdd'), date_format('x', '%Y') => 1998 52 1998 53 00 00|20240131|NULL
    str_to_date('5/1/24', '%d/%m/%y'), str_to_date('March 3, 2024 12:05:06 AM', '%M %e, %Y %r'), str_to_date('2023-02-29', '%Y-%m-%d') => 2024-01-05|2024-03-03 00:05:06|NULL
    str_to_date('20240131', '%Y%m%d %T'), str_to_date('2024-01-31 01:02:03.4', '%Y-%m-%d %T.%f'), str_to_date('x', '%Y') => 2024-01-31 00:00:00|2024-01-31 01:02:03.400000|NULL`,
);

answers(
  'zones',
  raw`
    unix_timestamp('1970-01-02 08:00:00'), unix_timestamp('1970-01-01 08:00:01.25'), unix_timestamp('1960-01-01'), unix_timestamp('1970/01/02', '%Y/%m/%d') => 86400|1.25|0|57600
    from_unixtime(3 / 2) => 1970-01-01 08:00:01.500000
    from_unixtime(0), from_unixtime(1.5, '%H %s.%f'), from_unixtime(-1), from_millisecond(1500) => 1970-01-01 08:00:00|08 01.500000|NULL|1970-01-01 08:00:01.500
    convert_tz('2024-07-01 00:00:00', '+08:00', 'America/New_York'), convert_tz('2024-07-01', 'UTC', 'Nowhere/At_All') => 2024-06-30 12:00:00|NULL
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
    date_format(day, s) FROM t => A format of date_format that is not a literal is not supported
    timediff(day, '09:00:00') FROM t => two moments or two times
    period_add(202413, 1) => Invalid period: 202413
    now(7) => The precision of now must be from 0 to 6`);

test('a named session zone follows its summer time', async () => {
  const other = await connect();
  await other.rows("SET time_zone = 'Europe/Berlin'");
  const rows = await other.rows("SELECT from_unixtime(1719792000), unix_timestamp('2024-01-01 01:00:00')");
  expect(rows).toEqual([['2024-07-01 02:00:00', '1704067200']]);
});
