import { describe, expect, test } from 'vitest';
import { useFederation } from './connector-federation';
import { createMariadb, createPostgresql } from './connector-fixtures';

const LONG = `1${'0'.repeat(44)}`;

describe("PostgreSQL's numeric with no precision", () => {
  const { rows } = useFederation(createPostgresql, (source) =>
    source.run(`CREATE TABLE t (id int, v numeric, w numeric, m money);
      INSERT INTO t VALUES (1, 9, 10, 9), (2, 10, 9.5, 10), (3, 100.1, 100.10, -5), (4, 100.10, 20, -40),
        (5, -2, -10, NULL), (6, NULL, 0.00, NULL), (7, ${LONG}.1, ${LONG}.2, NULL)`),
  );
  const select = async (rest: string) =>
    (await rows(`SELECT ${rest}`)).map((row) => row.map(String).join('|')).join(';');

  test.each([
    ['min(v), max(v), min(m), max(m), max_by(id, v) FROM t WHERE id < 4', '9|100.1|-5.00|10.00|3'],
    ['id FROM t ORDER BY v, id', '6;5;1;2;3;4;7'],
    ['v FROM t WHERE id < 4 ORDER BY 1 DESC LIMIT 2', '100.1;10'],
    ['DISTINCT v FROM t WHERE id < 4 ORDER BY v', '9;10;100.1'],
    ['max(v) AS top FROM t WHERE id < 4 GROUP BY id HAVING top > 9 ORDER BY top DESC', '100.1;10'],
    ['v FROM t WHERE id < 3 UNION ALL SELECT 9.5 ORDER BY 1', '9;9.5;10'],
    ['id FROM t WHERE v > w ORDER BY id', '2;4;5'],
    ['id FROM t WHERE v < w ORDER BY id', '1;7'],
    [`id FROM t WHERE v IN (100.100, '9.0', '${LONG}.1', '${LONG}') ORDER BY id`, '1;3;4;7'],
    ['id FROM t WHERE v BETWEEN id AND 10 ORDER BY id', '1;2'],
    ['id FROM t WHERE v = CAST(id * 5 AS DOUBLE)', '2'],
    ['id FROM t WHERE v IN (SELECT w FROM t) ORDER BY id', '2;3;4'],
    ['id FROM t a WHERE EXISTS (SELECT 1 FROM t b WHERE b.w = a.v AND b.id <> a.id) ORDER BY id', '2;4'],
    ['id FROM t WHERE v > (SELECT max(w) FROM t WHERE id < 3) ORDER BY id', '3;4;7'],
    ['a.id, b.id FROM t a JOIN t b ON a.v = b.w ORDER BY 1', '2|1;3|3;4|3'],
    ['max(coalesce(v, 50)) FROM t WHERE id IN (1, 6)', '50'],
    ['count(DISTINCT v), ndv(v) FROM t', '5|5'],
    ['greatest(v, w), least(v, 9.5), nullif(v, w) FROM t WHERE id IN (1, 3) ORDER BY id', '10|9|9;100.10|9.5|null'],
    [
      'rank() OVER (ORDER BY v), count(*) OVER (PARTITION BY v), max(w) OVER () FROM t WHERE id < 5 ORDER BY id',
      '1|1|100.10;2|1|100.10;3|2|100.10;3|2|100.10',
    ],
    [
      'group_concat(v ORDER BY v), group_concat(DISTINCT v ORDER BY v DESC) FROM t WHERE id < 4',
      '9,10,100.1|100.1,10,9',
    ],
    ['max(CAST(v AS STRING)), max(coalesce(v, CAST(id AS STRING))) FROM t', '9|9'],
  ])('%s', async (query, expected) => expect(await select(query)).toBe(expected));

  test('a literal that has lost digits is refused', async () => {
    await expect(select(`id FROM t WHERE v = ${LONG}.1`)).rejects.toThrow('write the number in quotes');
  });

  test('a copy keeps the order, and takes other text', async () => {
    await rows('CREATE DATABASE internal.copies');
    await rows('CREATE TABLE internal.copies.t AS SELECT id, v FROM t WHERE id < 4');
    await rows("INSERT INTO internal.copies.t VALUES (4, 'n/a'), (5, 9.5)");
    expect(await select('v FROM internal.copies.t ORDER BY v')).toBe('9;9.5;10;100.1;n/a');
  });
});

describe("MySQL's decimal of over 38 digits", () => {
  const { column } = useFederation(createMariadb, (source) =>
    source.run('CREATE TABLE t (v decimal(50,1)); INSERT INTO t VALUES (9), (10), (-3), (-20)'),
  );

  test('sorts and compares as a number', async () => {
    expect(await column('SELECT v FROM t WHERE v <> 9 ORDER BY v')).toEqual(['-20.0', '-3.0', '10.0']);
  });
});
