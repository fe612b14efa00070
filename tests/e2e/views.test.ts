import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { startThetis, type ThetisServer } from '../support/thetis-server';
import { openSession } from './session-client';

const ENV = { THETIS_MAINTENANCE_INTERVAL: '1' };
const SOON = { timeout: 15_000, interval: 100 };

let server: ThetisServer;
let databases = 0;

beforeAll(async () => {
  server = await startThetis({ env: ENV });
});
afterAll(() => server?.stop());

async function open(database: string) {
  const session = await openSession(server, { database });
  const lines = async (sql: string) => (await session.rows(sql)).map((row) => row.map(String).join(' '));
  async function state(view: string) {
    const { columns, rows } = await session.table(`SHOW CREATE MATERIALIZED VIEW ${view}`);
    return Object.fromEntries(columns.map((name, index) => [name, rows[0]![index]]));
  }
  const shown = async (what: string) => (await session.rows(`SHOW CREATE ${what}`))[0]![1]!;
  return { ...session, database, lines, state, shown };
}

/** A session in a database of its own, which has the table `t`. */
async function fresh() {
  const database = `d${++databases}`;
  await (await openSession(server)).run(`CREATE DATABASE ${database}`);
  const session = await open(database);
  await session.run(
    'CREATE TABLE t (k int, a int, b int) DUPLICATE KEY(k)',
    'INSERT INTO t VALUES (1, 10, 100), (2, 20, 200), (2, 30, 300)',
  );
  return session;
}

describe('a view', () => {
  test('is made, read, listed, changed and dropped', async () => {
    const { run, lines, table, failure } = await fresh();
    await run("CREATE VIEW v (id COMMENT 'the key', total) COMMENT 'sums' AS SELECT k, sum(a) FROM t GROUP BY k");
    await run('INSERT INTO t VALUES (1, 5, 0)', 'CREATE VIEW IF NOT EXISTS v AS SELECT 1');
    expect(await table('SELECT * FROM v ORDER BY id')).toEqual({
      columns: ['id', 'total'],
      rows: [
        ['1', '15'],
        ['2', '50'],
      ],
    });
    expect(await lines('SELECT v.id, w.id FROM v JOIN v w ON v.total < w.total')).toEqual(['1 2']);
    expect(await lines('SHOW VIEWS')).toEqual(['v']);
    expect((await table('DESC v')).rows.map(([name, type]) => `${name} ${type}`)).toEqual(['id int', 'total bigint']);
    expect(await failure('CREATE VIEW v AS SELECT 1')).toMatch(/already exists/);

    await run('CREATE OR REPLACE VIEW v AS SELECT max(b) AS top FROM t');
    expect(await lines('SELECT top FROM v')).toEqual(['300']);
    await run('ALTER VIEW v (low) AS SELECT min(b) FROM t', "ALTER VIEW v MODIFY COMMENT 'least'");
    expect(await lines('SELECT low FROM v')).toEqual(['0']);
    expect((await lines('SHOW CREATE VIEW v'))[0]).toContain('COMMENT "least"');
    await run('DROP VIEW v', 'DROP VIEW IF EXISTS v');
    expect(await failure('SELECT * FROM v')).toMatch(/Unknown table/);
  });

  test('keeps its own limit and window under the filter of a reader', async () => {
    const { run, lines } = await fresh();
    await run('CREATE VIEW top AS SELECT a FROM t ORDER BY a DESC LIMIT 2');
    await run('CREATE VIEW ranked AS SELECT a, rank() OVER (ORDER BY a) AS r FROM t');
    expect(await lines('SELECT a FROM top WHERE a < 30')).toEqual(['20']);
    expect(await lines('SELECT r FROM ranked WHERE a = 30')).toEqual(['3']);
  });

  test("takes no name from the reader's database, CTEs or outer query", async () => {
    const maker = await fresh();
    await maker.run('CREATE VIEW v AS WITH c AS (SELECT a FROM t) SELECT sum(a) AS s FROM c');
    const { run, lines, database } = await fresh();
    await run('INSERT INTO t VALUES (9, 1000, 0)');
    const view = `${maker.database}.v`;
    expect(await lines(`WITH t AS (SELECT 1 a), c AS (SELECT 2 a) SELECT s, c.a, t.a FROM ${view}, c, t`)).toEqual([
      '60 2 1',
    ]);
    expect(await lines(`SELECT count(*) FROM t WHERE a < (SELECT s FROM ${view})`)).toEqual(['3']);
    await run(`CREATE VIEW ${maker.database}.w AS SELECT sum(a) AS s, database() AS d FROM t`);
    expect(await maker.lines('SELECT * FROM w')).toEqual([`1060 ${maker.database}`]);
    expect(await maker.shown('VIEW w')).toContain(`\`internal\`.\`${database}\`.t`);
  });

  test('keeps its meaning when a table under its * gains or reorders columns, and so does its SHOW CREATE', async () => {
    const { run, lines, shown, failure } = await fresh();
    const views = {
      plain: ['SELECT * FROM t WHERE k = 1', ['1 10 100']],
      stacked: ['SELECT * FROM t WHERE k = 1 UNION ALL SELECT 7, 8, 9', ['1 10 100', '7 8 9']],
      renamed: ['SELECT y FROM (SELECT x.* FROM t x) d (w, y, z) WHERE w = 1', ['10']],
      joined: ['SELECT * FROM (SELECT 1 AS c) one JOIN t ON k = c', ['1 1 10 100']],
    } as const;
    for (const [name, [query]] of Object.entries(views)) await run(`CREATE VIEW ${name} AS ${query}`);
    await run('CREATE VIEW narrow AS SELECT a FROM t WHERE EXISTS (SELECT * FROM t)');
    await run('ALTER TABLE t ADD COLUMN n int DEFAULT "5" AFTER k', 'ALTER TABLE t ORDER BY (k, n, b, a)');
    const elsewhere = await fresh();
    for (const [name, [, expected]] of Object.entries(views)) {
      expect(await lines(`SELECT * FROM ${name} ORDER BY 1`)).toEqual(expected);
      await elsewhere.run(await shown(`VIEW ${name}`));
      expect(await elsewhere.lines(`SELECT * FROM ${name} ORDER BY 1`)).toEqual(expected);
      expect(await elsewhere.shown(`VIEW ${name}`)).toBe(await shown(`VIEW ${name}`));
    }
    await run('ALTER TABLE t DROP COLUMN b');
    expect(await failure('SELECT k FROM plain')).toMatch(/In view '.*plain': '.*\.t' no longer has the column 'b'/);
    expect(await lines('SELECT sum(a) FROM narrow')).toEqual(['60']);
    await elsewhere.run(await shown('VIEW narrow'));
    expect(await elsewhere.lines('SELECT sum(a) FROM narrow')).toEqual(['60']);
  });

  test('matches the columns of a view under it by name', async () => {
    const { run, lines, failure } = await fresh();
    await run('CREATE VIEW below AS SELECT 1 AS x, 2 AS y', 'CREATE VIEW above AS SELECT * FROM below');
    await run('ALTER VIEW below AS SELECT 5 AS z, 4 AS y, 3 AS x');
    expect(await lines('SELECT * FROM above')).toEqual(['3 4']);
    await run('ALTER VIEW below AS SELECT 1 AS x');
    expect(await failure('SELECT * FROM above')).toMatch(/no longer has the column 'y'/);
  });

  test('is named in the errors of its query', async () => {
    const { run, failure, database } = await fresh();
    await run('CREATE VIEW v AS SELECT b FROM t', 'ALTER TABLE t DROP COLUMN b');
    expect(await failure('SELECT * FROM v')).toContain(`In view 'internal.${database}.v': Unknown column 'b'`);
    await run('DROP TABLE t');
    expect(await failure('SELECT * FROM v')).toContain(`In view 'internal.${database}.v': Unknown table`);
  });

  test('may not read itself', async () => {
    const { run, failure, database } = await fresh();
    await run('CREATE VIEW v AS SELECT k FROM t', 'CREATE VIEW w AS SELECT k FROM v');
    expect(await failure('ALTER VIEW v AS SELECT k FROM w')).toMatch(/would read itself/);
    // A database's new name can close a cycle that no statement could write.
    await run('CREATE DATABASE loop', `CREATE VIEW loop.v AS SELECT k FROM ${database}.v`);
    await run(`DROP DATABASE ${database} FORCE`, `ALTER DATABASE loop RENAME ${database}`);
    expect(await failure(`SELECT * FROM ${database}.v`)).toMatch(/may not read itself: .*\.v -> .*\.v/);
  });

  test('is limited in depth and in what it expands to', async () => {
    const { run, lines, failure } = await fresh();
    await run('CREATE VIEW deep1 AS SELECT k FROM t', 'CREATE VIEW wide0 AS SELECT 1 AS k');
    for (let n = 2; n <= 32; n++) await run(`CREATE VIEW deep${n} AS SELECT k + 1 AS k FROM deep${n - 1}`);
    expect(await lines('SELECT min(k) FROM deep32')).toEqual(['32']);
    expect(await failure('CREATE VIEW deep33 AS SELECT k FROM deep32')).toMatch(/nested at most 32 deep/);

    const doubled = (n: number) =>
      `CREATE VIEW wide${n + 1} AS SELECT k FROM wide${n} UNION ALL SELECT k FROM wide${n}`;
    for (let n = 0; n < 8; n++) await run(doubled(n));
    expect(await failure(doubled(8))).toMatch(/at most 1000 times/);

    const sum = ' + 1'.repeat(300);
    await run(`CREATE VIEW tall AS SELECT 1${sum} AS k`);
    expect(await failure(`SELECT (SELECT k FROM tall)${sum}`)).toMatch(/With its views, .* 500 deep/);
  });

  test('refuses what it cannot keep or do', async () => {
    const { run, failure, lines } = await fresh();
    await run('CREATE VIEW v AS SELECT * FROM t');
    for (const [sql, message] of [
      ['CREATE VIEW x AS SELECT @a', /A user variable in a view/],
      ['CREATE VIEW x AS SELECT @@time_zone', /A system variable in a view/],
      ['CREATE VIEW x AS SELECT k FROM t WHERE k = ?', /A parameter in a view/],
      ["CREATE VIEW x AS SELECT /*+ SET_VAR(time_zone = '+01:00') */ now()", /SET_VAR hint in a view/],
      ['CREATE VIEW x AS SELECT k, k FROM t', /Duplicate column name 'k'/],
      ['CREATE VIEW x (one) AS SELECT k, a FROM t', /has 2 columns/],
      ['CREATE VIEW x AS SELECT nothing FROM t', /Unknown column 'nothing'/],
      ['CREATE OR REPLACE VIEW t AS SELECT 1', /'.*t'/],
      ['ALTER VIEW t AS SELECT 1', /is not a view/],
      ['DROP VIEW t', /view/],
      ['DROP TABLE v', /view/i],
      ['INSERT INTO v VALUES (1, 2, 3)', /view/],
      ['DELETE FROM v WHERE k = 1', /view/],
    ] as const) {
      expect(await failure(sql), sql).toMatch(message);
    }
    expect(await lines('SELECT count(*) FROM v')).toEqual(['3']);
  });
});

describe('an asynchronous materialized view', () => {
  const SUMS = 'AS SELECT k, sum(a) AS total FROM t GROUP BY k';
  const EACH_SECOND = 'REFRESH AUTO ON SCHEDULE EVERY 1 SECOND AS SELECT count(*) AS n FROM t';

  test('holds the rows of its last refresh, which no query is rewritten to', async () => {
    const { run, lines, state } = await fresh();
    await run(`CREATE MATERIALIZED VIEW now BUILD IMMEDIATE REFRESH COMPLETE ON MANUAL ${SUMS}`);
    await run(`CREATE MATERIALIZED VIEW later BUILD DEFERRED ${SUMS}`, 'INSERT INTO t VALUES (3, 1, 1)');
    expect(await lines('SELECT * FROM now ORDER BY k')).toEqual(['1 10', '2 50']);
    expect(await lines('SELECT k, sum(a) FROM t GROUP BY k ORDER BY k')).toEqual(['1 10', '2 50', '3 1']);
    expect(await lines('SELECT * FROM later')).toEqual([]);
    expect(await state('later')).toMatchObject({ RefreshState: 'INIT', RowsAsOf: null, NextRefreshTime: null });
    for (const view of ['now', 'later']) {
      expect((await run(`REFRESH MATERIALIZED VIEW ${view} AUTO`)).affectedRows).toBe(3);
      expect(await lines(`SELECT * FROM ${view} ORDER BY k`)).toEqual(['1 10', '2 50', '3 1']);
      expect(await state(view)).toMatchObject({ JobState: 'IDLE', RefreshState: 'SUCCESS', ErrorMsg: null });
    }
    await run('TRUNCATE TABLE t', 'REFRESH MATERIALIZED VIEW now COMPLETE');
    expect(await lines('SELECT * FROM now')).toEqual([]);
  });

  test('refreshes in the time zone that it was made in', async () => {
    const { run, lines } = await fresh();
    await run(
      "SET time_zone = '+05:00'",
      'CREATE MATERIALIZED VIEW m BUILD DEFERRED AS SELECT from_unixtime(a) AS moment FROM t WHERE k = 1',
    );
    await run("SET time_zone = '-03:00'", 'REFRESH MATERIALIZED VIEW m COMPLETE');
    expect(await lines('SELECT * FROM m')).toEqual(['1970-01-01 05:00:10']);
  });

  test('follows columns by name, and keeps its rows and the error when it cannot', async () => {
    const { run, lines, state, failure } = await fresh();
    await run('CREATE MATERIALIZED VIEW m BUILD DEFERRED AS SELECT * FROM t WHERE k = 1');
    await run('ALTER TABLE t ADD COLUMN n int AFTER k', 'ALTER TABLE t ORDER BY (k, n, b, a)');
    await run('REFRESH MATERIALIZED VIEW m COMPLETE', 'ALTER TABLE t MODIFY COLUMN b double');
    expect(await failure('REFRESH MATERIALIZED VIEW m COMPLETE')).toMatch(
      /Cannot refresh .* 'b' is now double, not int/,
    );
    await run('ALTER TABLE t DROP COLUMN b');
    expect(await failure('REFRESH MATERIALIZED VIEW m COMPLETE')).toMatch(/no longer has the column 'b'/);
    expect(await state('m')).toMatchObject({
      RefreshState: 'FAIL',
      ErrorMsg: expect.stringContaining("column 'b'"),
      RowsAsOf: expect.stringMatching(/^\d{4}-/),
    });
    expect(await lines('SELECT * FROM m')).toEqual(['1 10 100']);
  });

  test('is never seen half refreshed, nor older than before', async () => {
    const { run, lines, database } = await fresh();
    await run('CREATE MATERIALIZED VIEW m BUILD IMMEDIATE AS SELECT * FROM t');
    const writers = await Promise.all([1, 2, 3, 4].map(() => open(database)));
    let done = false;
    const writing = Promise.all(
      writers.map(async (writer) => {
        for (let n = 0; n < 3; n++)
          await writer.run('INSERT INTO t VALUES (0, 0, 0)', 'REFRESH MATERIALIZED VIEW m AUTO');
      }),
    ).finally(() => (done = true));
    const counts = [3];
    while (!done) counts.push(Number(await lines('SELECT count(*) FROM m')));
    await writing;
    expect(counts).toEqual(counts.toSorted((a, b) => a - b));
    expect(await lines('SELECT count(*) FROM m')).toEqual(['15']);
  });

  test('is made again by its SHOW CREATE', async () => {
    const { run, lines, shown, state } = await fresh();
    await run(
      "SET time_zone = 'Asia/Tokyo'",
      `CREATE MATERIALIZED VIEW m (id COMMENT 'key', s) BUILD IMMEDIATE
       REFRESH COMPLETE ON SCHEDULE EVERY 2 DAY STARTS '2099-01-01 09:00:00' KEY (id) COMMENT 'sums' PARTITION BY (id)
       DISTRIBUTED BY HASH (id) BUCKETS 2 PROPERTIES ('replication_num' = '1', 'grace_period' = '5') ${SUMS}`,
    );
    expect((await lines('SHOW WARNINGS')).join()).toMatch(/each refresh .* is complete/);
    await run("ALTER MATERIALIZED VIEW m SET ('grace_period' = '9')", "SET time_zone = 'UTC'");
    expect(await state('m')).toMatchObject({ NextRefreshTime: '2099-01-01 00:00:00', TimeZone: 'Asia/Tokyo' });
    const statement = await shown('MATERIALIZED VIEW m');
    expect(statement).toMatch(/EVERY 2 DAY STARTS "2099-01-01 09:00:00"[^]*"grace_period" = "9"/);
    const elsewhere = await fresh();
    await elsewhere.run('DROP TABLE t', statement);
    expect(await elsewhere.shown('MATERIALIZED VIEW m')).toBe(statement);
    expect(await elsewhere.lines('SELECT id, s FROM m ORDER BY id')).toEqual(['1 10', '2 50']);
  });

  test('is renamed, replaced and dropped', async () => {
    const { run, lines } = await fresh();
    await run('CREATE MATERIALIZED VIEW m BUILD IMMEDIATE AS SELECT 1 AS n', 'ALTER MATERIALIZED VIEW m RENAME one');
    await run('CREATE MATERIALIZED VIEW two BUILD IMMEDIATE AS SELECT 2 AS n');
    await run('ALTER MATERIALIZED VIEW one REPLACE WITH MATERIALIZED VIEW two', 'REFRESH MATERIALIZED VIEW one AUTO');
    expect(await lines('SELECT * FROM one, two')).toEqual(['2 1']);
    await run("ALTER MATERIALIZED VIEW one REPLACE WITH MATERIALIZED VIEW two PROPERTIES ('swap' = 'false')");
    expect(await lines('SELECT * FROM one')).toEqual(['1']);
    await run('DROP MATERIALIZED VIEW one', 'DROP MATERIALIZED VIEW IF EXISTS one');
    expect(await lines('SHOW TABLES')).toEqual(['t']);
  });

  test('refuses what it cannot do', async () => {
    const { run, failure, lines } = await fresh();
    await run(`CREATE MATERIALIZED VIEW m BUILD IMMEDIATE ${SUMS}`);
    const create = (clauses: string) => `CREATE MATERIALIZED VIEW x ${clauses} ${SUMS}`;
    for (const [sql, message] of [
      [create('REFRESH AUTO ON COMMIT'), /REFRESH ON COMMIT is not supported/],
      [create('REFRESH AUTO ON SCHEDULE EVERY 1 MONTH'), /MONTH/],
      [create('REFRESH AUTO ON SCHEDULE EVERY 0 HOUR'), /from 1 second/],
      [create("REFRESH AUTO ON SCHEDULE EVERY 1 HOUR STARTS '2099-02-30 00:00:00'"), /STARTS/],
      [create("REFRESH AUTO ON SCHEDULE EVERY 1 HOUR STARTS 'soon'"), /STARTS/],
      [create('BUILD DEFERRED PARTITION BY (nothing)'), /Unknown column 'nothing'/],
      [create("BUILD DEFERRED PROPERTIES ('partition_sync_limit' = '3')"), /partition_sync_limit/],
      ['CREATE MATERIALIZED VIEW x BUILD IMMEDIATE AS SELECT (SELECT a FROM t) AS a', /row/],
      ['REFRESH MATERIALIZED VIEW m PARTITIONS (p)', /partitions/],
      ['REFRESH MATERIALIZED VIEW t COMPLETE', /not an asynchronous materialized view/],
      ['DROP MATERIALIZED VIEW IF EXISTS t', /not an asynchronous materialized view/],
      ['INSERT INTO m VALUES (1, 1)', /view/i],
      ['TRUNCATE TABLE m', /view/i],
      ['ALTER TABLE m DROP COLUMN total', /view/i],
      ['DROP TABLE m', /view/i],
    ] as const) {
      expect(await failure(sql), sql).toMatch(message);
    }
    expect(await lines('SHOW TABLES')).toEqual(['m', 't']);
  });

  test('keeps its schedule through a rename, a recovery and a restart, unless it is paused', async () => {
    const first = await fresh();
    const { database } = first;
    const refreshedTo = async ({ run, lines }: typeof first, count: number) => {
      await run('INSERT INTO t VALUES (0, 0, 0)');
      await expect.poll(() => lines('SELECT n FROM renamed'), SOON).toEqual([String(count)]);
    };
    await first.run(`CREATE MATERIALIZED VIEW m ${EACH_SECOND}`, 'ALTER MATERIALIZED VIEW m RENAME renamed');
    await first.run('CREATE MATERIALIZED VIEW held BUILD IMMEDIATE AS SELECT count(*) AS n FROM t');
    await first.run('PAUSE MATERIALIZED VIEW JOB ON held');
    await first.run('ALTER MATERIALIZED VIEW held REFRESH AUTO ON SCHEDULE EVERY 1 SECOND');
    await refreshedTo(first, 4);

    server = await server.restart({ env: ENV });
    const second = await open(database);
    await refreshedTo(second, 5);
    await second.run(`DROP DATABASE ${database}`);

    server = await server.restart({ env: ENV });
    await (await openSession(server)).run(`RECOVER DATABASE ${database}`);
    const third = await open(database);
    await refreshedTo(third, 6);
    expect(await third.lines('SELECT n FROM held')).toEqual(['3']);
    expect(await third.state('held')).toMatchObject({ JobState: 'PAUSED', NextRefreshTime: null });
    await third.run('RESUME MATERIALIZED VIEW JOB ON held');
    await expect.poll(() => third.lines('SELECT n FROM held'), SOON).toEqual(['6']);
  });
});

test('SHOW CREATE MATERIALIZED VIEW gives the statement of a synchronous view', async () => {
  const { run, rows, failure } = await fresh();
  const query = 'SELECT k AS mk, sum(a) AS total FROM t GROUP BY k';
  await run(`CREATE MATERIALIZED VIEW s AS ${query}`);
  expect(await rows('SHOW CREATE MATERIALIZED VIEW s ON t')).toEqual([
    ['t', 's', `CREATE MATERIALIZED VIEW \`s\` AS ${query}`],
  ]);
  await run('DROP MATERIALIZED VIEW s ON t');
  expect(await failure('SHOW CREATE MATERIALIZED VIEW s ON t')).toMatch(/has no materialized view 's'/);
});
