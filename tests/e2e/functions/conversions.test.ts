import { useAnswers } from './answers';

const { raw } = String;
const { answers, refusals, types } = useAnswers();

answers(
  'casts',
  raw`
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
);

answers(
  'comparisons',
  raw`
    k FROM t WHERE id = '9007199254740993' => 2
    a.k FROM t a JOIN t b ON a.id = b.s ORDER BY 1 => 2;3
    k FROM t WHERE s = 1 => 4
    k FROM t WHERE n < 2.5 OR n = '6.0' ORDER BY 1 => 1;4
    k FROM t WHERE n IN (4, 6.5, 99999999999, 'x') => 3
    k FROM t WHERE day BETWEEN '2024-01-31 00:00:01' AND 20240229 => 2
    count(*) FROM t WHERE day > 0 => 3
    count(*) FROM t WHERE day = 'never' => 0
    'a' = 'A', 'a' = 'a ', '10' < '9', '10' < 9, 1 = TRUE, CAST(1.1 AS FLOAT) = 1.1 => 0|0|1|0|1|0`,
);

types(`
    1 => tinyint
    2147483648 => bigint
    0.050 => decimal(3,3)`);

refusals(`
    CAST(day AS BOOLEAN) FROM t => Cannot convert date to boolean`);

answers(
  'the ends of a time, and a time as a moment',
  `
  CAST('838:59:59' AS TIME(1)), CAST('838:59:59.1' AS TIME(1)) => 838:59:59.0|NULL
  timestampdiff(MINUTE, curdate(), CAST(CAST('50:01:00' AS TIME) AS DATETIME)) => 3001`,
);
