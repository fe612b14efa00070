import { beforeEach, describe, expect, test } from 'vitest';
import { useFreshDatabase } from './fresh-database';

const { run, lines, load, kill, restart } = useFreshDatabase();

const PARTIAL = 'SET enable_unique_key_partial_update = true';

describe.each([
  ['DUPLICATE', ''],
  ['UNIQUE', ''],
  ['AGGREGATE', 'REPLACE'],
])('a table with a %s KEY', (model, merge) => {
  beforeEach(() =>
    run(`CREATE TABLE t (
      id INT NOT NULL, code VARCHAR(3) ${merge} NOT NULL DEFAULT "new", price DECIMAL(4, 2) ${merge} DEFAULT "1.5",
      note CHAR(2) ${merge}, day DATE ${merge} DEFAULT CURRENT_DATE, seen DATETIME(3) ${merge} DEFAULT CURRENT_TIMESTAMP(3)
    ) ${model} KEY (id)`),
  );

  test('gives defaults to columns that are left out, and not to NULL', async () => {
    await run(
      'INSERT INTO t (id) VALUES (1)',
      "INSERT INTO t (price, code, id) VALUES (DEFAULT, 'a', 2), (NULL, DEFAULT, 3)",
    );
    expect(await lines('SELECT id, code, price, note FROM t')).toEqual([
      '1 new 1.50 NULL',
      '2 a 1.50 NULL',
      '3 new NULL NULL',
    ]);
  });

  test("stamps rows with the time in the session's zone", async () => {
    await run("SET time_zone = '-11:00'");
    const [before] = await lines('SELECT now()');
    await run('INSERT INTO t (id) VALUES (1)');
    expect(await lines(`SELECT seen BETWEEN '${before}' AND now(6), day = date(seen) FROM t`)).toEqual(['1 1']);
  });

  test.each([
    ['(id, code) VALUES (1, "a"), (2, NULL)', 'code'],
    ['(id, code) VALUES (1, "long"), (1, "a")', 'code'],
    ['(id, note) VALUES (1, "a"), (2, "éé")', 'note'],
    ['(id, price) VALUES (1, 1), (2, 100)', 'price'],
    ['(id) VALUES (1), (NULL)', 'id'],
    ['(code) VALUES ("a")', 'id'],
  ])('refuses all of INSERT %s', async (tail, column) => {
    await expect(run(`INSERT INTO t ${tail}`)).rejects.toThrow(`'${column}'`);
    expect(await lines('SELECT * FROM t')).toEqual([]);
  });
});

describe('the last row of a key wins', () => {
  beforeEach(() => run('CREATE TABLE t (id INT, n INT) UNIQUE KEY (id)'));

  test('in a load of many blocks', async () => {
    const body = Array.from({ length: 400_000 }, (_, n) => `${n % 1000},${n}\n`).join('');
    expect(await load('t', body)).toMatchObject({ Status: 'Success', NumberLoadedRows: 400_000 });
    expect(await lines('SELECT count(*), min(n - id), max(n - id) FROM t')).toEqual(['1000 399000 399000']);
  });

  test('among keys that are equal once converted', async () => {
    expect(await run("INSERT INTO t VALUES ('01', 1), (1, 2), ('1', 3), (NULL, 4), (NULL, 5)")).toBe(5);
    expect(await lines('SELECT * FROM t')).toEqual(['1 3', 'NULL 5']);
  });

  test('and its columns that were left out go back to their defaults', async () => {
    await run('INSERT INTO t VALUES (1, 1)', 'INSERT INTO t (id) VALUES (1)');
    expect(await lines('SELECT * FROM t')).toEqual(['1 NULL']);
  });
});

test('tables of keys alone keep each key once, and case and spaces tell keys apart', async () => {
  for (const model of ['UNIQUE', 'AGGREGATE']) {
    const insert = `INSERT INTO t_${model} VALUES ('a'), ('A'), ('a '), (''), (NULL), ('a')`;
    await run(`CREATE TABLE t_${model} (k VARCHAR(2)) ${model} KEY (k)`, insert, insert);
    expect(await lines(`SELECT concat('<', k, '>') FROM t_${model}`)).toEqual(['<>', '<A>', '<a >', '<a>', 'NULL']);
  }
});

test('an Aggregate table merges each type, and passes over NULL but for REPLACE', async () => {
  await run(
    `CREATE TABLE t (id INT, price DECIMAL(9, 2) SUM, ratio DOUBLE SUM, huge LARGEINT SUM, day DATE MIN, word VARCHAR(5) MAX,
      latest INT REPLACE, known INT REPLACE_IF_NOT_NULL, users BITMAP BITMAP_UNION, visitors HLL HLL_UNION) AGGREGATE KEY (id)`,
    `INSERT INTO t VALUES (1, 0.10, 0.5, 9223372036854775807, '2024-02-29', 'Z', 1, 1, to_bitmap(7), hll_hash('a')),
      (1, 0.20, 0.25, 9223372036854775807, '2023-12-31', 'a', 2, 2, to_bitmap(8), hll_hash('b'))`,
    "INSERT INTO t VALUES (1, NULL, NULL, NULL, NULL, NULL, NULL, NULL, to_bitmap(7), hll_hash('a'))",
  );
  expect(
    await lines('SELECT * EXCEPT (users, visitors), bitmap_to_string(users), hll_cardinality(visitors) FROM t'),
  ).toEqual(['1 0.30 0.75 18446744073709551614 2023-12-31 a NULL 2 7,8 2']);
});

describe('AUTO_INCREMENT', () => {
  test('fills what is left out or NULL from its start on, and keeps what is given', async () => {
    await run(
      'CREATE TABLE t (id BIGINT NOT NULL AUTO_INCREMENT(100), name VARCHAR(9)) UNIQUE KEY (id)',
      "INSERT INTO t (name) VALUES ('a'), ('b')",
      "INSERT INTO t VALUES (NULL, 'c'), (7, 'given'), (NULL, 'd')",
    );
    expect(await load('t', '\\N,e\n\\N,f')).toMatchObject({ Status: 'Success' });
    expect(await lines("SELECT count(DISTINCT id), min(id) FROM t WHERE name != 'given'")).toEqual(['6 100']);
    expect(await lines("SELECT id FROM t WHERE name = 'given'")).toEqual(['7']);
  });

  test('in a value column lasts through UPDATE and partial updates', async () => {
    await run(
      'CREATE TABLE t (name VARCHAR(9), n INT, id BIGINT NOT NULL AUTO_INCREMENT) UNIQUE KEY (name)',
      "INSERT INTO t (name, n) VALUES ('a', 1)",
      "UPDATE t SET n = 2 WHERE name = 'a'",
      PARTIAL,
      "INSERT INTO t (name, n) VALUES ('a', 3), ('b', 4)",
    );
    expect(await lines('SELECT name, n, id = 1 FROM t')).toEqual(['a 3 1', 'b 4 0']);
  });

  test('gives no value twice, across deletes, a schema change and kill -9', async () => {
    await run('CREATE TABLE t (n INT, id BIGINT NOT NULL AUTO_INCREMENT) DUPLICATE KEY (n)');
    const given: string[] = [];
    const changes = [
      () => run('DELETE FROM t WHERE n = 0'),
      () => run('ALTER TABLE t ADD COLUMN extra INT', 'ALTER TABLE t RENAME COLUMN extra spare'),
      () => kill().then(() => restart()),
      () =>
        run('DELETE FROM t WHERE n >= 0')
          .then(kill)
          .then(() => restart()),
      () => undefined,
    ];
    for (const [round, change] of changes.entries()) {
      await run(`INSERT INTO t (n) VALUES ${Array(50).fill(`(${round})`).join()}`);
      given.push(...(await lines(`SELECT id FROM t WHERE n = ${round}`)));
      await change();
    }
    expect(new Set(given).size).toBe(250);
  });

  test.each([
    '(id INT NOT NULL AUTO_INCREMENT)',
    '(id BIGINT NULL AUTO_INCREMENT)',
    '(id BIGINT NOT NULL AUTO_INCREMENT, other BIGINT NOT NULL AUTO_INCREMENT)',
    '(id BIGINT NOT NULL AUTO_INCREMENT, n INT SUM) AGGREGATE KEY (id)',
  ])('is refused in %s', async (tail) => {
    await expect(run(`CREATE TABLE t ${tail}`)).rejects.toThrow(/auto.increment/i);
  });
});

describe('a generated column', () => {
  beforeEach(() =>
    run(`CREATE TABLE t (id INT, price INT, amount INT DEFAULT "2", total INT GENERATED ALWAYS AS (price * amount),
      label VARCHAR(6) AS (concat('#', total))) UNIQUE KEY (id)`),
  );

  test('is computed by INSERT, a load and UPDATE, also from defaults and from another', async () => {
    await run('INSERT INTO t (id, price) VALUES (1, 5), (2, NULL)', 'INSERT INTO t VALUES (3, 1, 3, DEFAULT, DEFAULT)');
    expect(await load('t', '4,6,7')).toMatchObject({ Status: 'Success' });
    await run('UPDATE t SET amount = 9 WHERE id = 3');
    expect(await lines('SELECT * FROM t')).toEqual([
      '1 5 2 10 #10',
      '2 NULL 2 NULL NULL',
      '3 1 9 9 #9',
      '4 6 7 42 #42',
    ]);
  });

  test.each([
    ['INSERT INTO t (id, total) VALUES (1, 5)', 'total'],
    ['UPDATE t SET total = 5 WHERE id = 1', 'total'],
    ['ALTER TABLE t DROP COLUMN price', 'price'],
    ['INSERT INTO t (id, price) VALUES (1, 500000)', 'label'],
  ])('refuses %s', async (sql, column) => {
    await expect(run(sql)).rejects.toThrow(column);
  });

  test('can be the key that rows merge by', async () => {
    await run(
      'CREATE TABLE g (a INT, tens INT AS (a DIV 10), n INT SUM) AGGREGATE KEY (a, tens)',
      'INSERT INTO g (a, n) VALUES (11, 1), (11, 2), (25, 4)',
    );
    expect(await lines('SELECT * FROM g')).toEqual(['11 1 3', '25 2 4']);
  });
});

test('ON UPDATE CURRENT_TIMESTAMP stamps the rows that a partial update or an UPDATE changes', async () => {
  const old = "'2020-01-01 00:00:00'";
  await run(
    `CREATE TABLE t (id INT, n INT, made DATETIME DEFAULT CURRENT_TIMESTAMP,
      changed DATETIME(6) DEFAULT CURRENT_TIMESTAMP(6) ON UPDATE CURRENT_TIMESTAMP(6)) UNIQUE KEY (id)`,
    `INSERT INTO t VALUES ${[1, 2, 3, 4].map((id) => `(${id}, 0, ${old}, ${old})`).join()}`,
    'UPDATE t SET n = 1 WHERE id = 1',
    PARTIAL,
    'INSERT INTO t (id, n) VALUES (2, 1), (5, 1)',
    `INSERT INTO t (id, n, changed) VALUES (3, 1, ${old})`,
  );
  expect(await lines(`SELECT id, made > ${old}, changed > ${old} FROM t`)).toEqual([
    '1 0 1',
    '2 0 1',
    '3 0 0',
    '4 0 0',
    '5 1 1',
  ]);
});

describe('sequence_col', () => {
  beforeEach(async () => {
    await run(
      'CREATE TABLE t (id INT, day DATE, word VARCHAR(9)) UNIQUE KEY (id) PROPERTIES ("function_column.sequence_col" = "day")',
    );
    await load('t', '1,2020-02-21,a\n1,2020-03-05,c\n1,2020-02-26,d\n1,\\N,e');
  });

  test('lets the greatest value win, and the later row among equals', async () => {
    await run("INSERT INTO t VALUES (1, '2020-03-04', 'older')");
    expect(await lines('SELECT * FROM t')).toEqual(['1 2020-03-05 c']);
    await run("INSERT INTO t VALUES (1, '2020-03-05', 'equal'), (1, '2020-03-05', 'last')");
    expect(await lines('SELECT * FROM t')).toEqual(['1 2020-03-05 last']);
  });

  test('must be given, but for a partial update', async () => {
    await expect(run("INSERT INTO t (id, word) VALUES (1, 'x')")).rejects.toThrow(/sequence/i);
    await run(PARTIAL, "INSERT INTO t (id, word) VALUES (1, 'x')");
    expect(await lines('SELECT * FROM t')).toEqual(['1 2020-03-05 x']);
  });

  test('orders deletes too, also after a restart', async () => {
    const sign = (day: string) => `INSERT INTO t (id, day, __DORIS_DELETE_SIGN__) VALUES (1, '${day}', 1)`;
    await run(sign('2020-03-04'));
    expect(await lines('SELECT word FROM t')).toEqual(['c']);
    await run(sign('2020-04-01'));
    await restart();
    await run("INSERT INTO t VALUES (1, '2020-03-31', 'late')");
    expect(await lines('SELECT count(*) FROM t')).toEqual(['0']);
    await run("INSERT INTO t VALUES (1, '2020-04-01', 'back')");
    expect(await lines('SELECT word FROM t')).toEqual(['back']);
  });
});

test('sequence_type adds a hidden column, which orders rows and which UPDATE and DELETE keep', async () => {
  const insert = 'INSERT INTO t (id, word, __DORIS_SEQUENCE_COL__) VALUES';
  await run(
    'CREATE TABLE t (id INT, word VARCHAR(9)) UNIQUE KEY (id) PROPERTIES ("function_column.sequence_type" = "int")',
    `${insert} (1, 'new', 10), (1, 'old', 9), (2, 'two', 5), (3, 'three', 5)`,
    "UPDATE t SET word = 'set' WHERE id = 2",
    'DELETE FROM t WHERE id = 3',
    `${insert} (2, 'old', 4), (3, 'old', 4)`,
  );
  expect(await lines('SELECT * FROM t')).toEqual(['1 new', '2 set']);
  await expect(run("INSERT INTO t VALUES (4, 'none')")).rejects.toThrow(/sequence/i);
  expect(await load('t', '4,none')).toMatchObject({ Status: 'Fail', Message: expect.stringMatching(/sequence/i) });
});

describe('a partial update', () => {
  beforeEach(() =>
    run(
      'CREATE TABLE t (id INT, name VARCHAR(9) NOT NULL, city VARCHAR(9) DEFAULT "Oslo", n INT) UNIQUE KEY (id)',
      "INSERT INTO t VALUES (1, 'ann', 'Rome', 1)",
      PARTIAL,
    ),
  );

  test('keeps the other columns of a key, and gives a new key their defaults', async () => {
    await run('INSERT INTO t (id, n) VALUES (1, 2), (1, NULL)', "INSERT INTO t (id, name) SELECT id + 1, 'bo' FROM t");
    expect(await lines('SELECT * FROM t')).toEqual(['1 ann Rome NULL', '2 bo Oslo NULL']);
  });

  test('does not bring back the columns of a deleted key', async () => {
    await run(
      'INSERT INTO t (id, __DORIS_DELETE_SIGN__) VALUES (1, 1), (9, 1)',
      "INSERT INTO t (id, name) VALUES (1, 'cy')",
    );
    expect(await lines('SELECT * FROM t')).toEqual(['1 cy Oslo NULL']);
  });

  test.each([
    ['APPEND', '(id, n) VALUES (1, 5), (2, 5)', /name/],
    ['APPEND', "(name) VALUES ('bo')", /key/i],
    ['ERROR', "(id, name) VALUES (1, 'bo'), (2, 'cy')", /partial_update_new_key_behavior/],
  ])('under %s refuses all of %s', async (behavior, tail, message) => {
    await run(`SET partial_update_new_key_behavior = ${behavior}`);
    await expect(run(`INSERT INTO t ${tail}`)).rejects.toThrow(message);
    await run('INSERT INTO t (id, n) VALUES (1, 2)');
    expect(await lines('SELECT * FROM t')).toEqual(['1 ann Rome 2']);
  });

  test('is an ordinary INSERT in the other models', async () => {
    await run(
      'CREATE TABLE l (id INT, n INT) DUPLICATE KEY (id)',
      'INSERT INTO l VALUES (1, 1)',
      'INSERT INTO l (id) VALUES (1)',
    );
    expect(await lines('SELECT * FROM l')).toEqual(['1 1', '1 NULL']);
  });
});
