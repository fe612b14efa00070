import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { type Session, useFreshDatabase } from './fresh-database';

const { connect, run, lines, plan, load, dataDir, kill, restart } = useFreshDatabase();

const CONNECTIONS = 32;
const ROUNDS = 4;
const WRITES = CONNECTIONS * ROUNDS;
const PATIENTLY = { timeout: 50_000, interval: 10 };

const upTo = (count: number) => Array.from({ length: count }, (_, index) => index);

async function loadRows(table: string, rows: readonly (readonly unknown[])[]) {
  expect(await load(table, rows.join('\n'))).toMatchObject({ Status: 'Success', Message: 'OK' });
}

const insertRows = (session: Session, table: string, rows: readonly (readonly unknown[])[]) =>
  session.run(`INSERT INTO ${table} VALUES ${rows.map((row) => `(${row.join()})`).join()}`);

describe(`${CONNECTIONS} connections that write one table`, () => {
  /** Each write has a number of its own, from 1. */
  async function together(write: (session: Session, number: number) => Promise<unknown>) {
    const sessions = await Promise.all(upTo(CONNECTIONS).map(connect));
    await Promise.all(
      sessions.map(async (session, index) => {
        for (const round of upTo(ROUNDS)) await write(session, round * CONNECTIONS + index + 1);
      }),
    );
  }

  async function writeSomehow(session: Session, number: number, rows: number[][]) {
    if (number % 5 === 0) return loadRows('t', rows);
    if (number % 5 !== 1) return insertRows(session, 't', rows);
    await session.run('BEGIN');
    for (const row of rows) await insertRows(session, 't', [row]);
    return session.run('COMMIT');
  }

  const SUM = (WRITES * (WRITES + 1)) / 2;

  test.each([
    ['(id INT, n BIGINT) DUPLICATE KEY (id)', `${WRITES} ${SUM}`],
    ['(id INT, n BIGINT) UNIQUE KEY (id)', expect.stringMatching(/^1 \d+$/)],
    ['(id INT, n BIGINT) UNIQUE KEY (id) PROPERTIES ("function_column.sequence_col" = "n")', `1 ${WRITES}`],
    ['(id INT, n BIGINT SUM) AGGREGATE KEY (id)', `1 ${SUM}`],
  ])('lose no row of %s', async (definition, shared) => {
    await run(`CREATE TABLE t ${definition}`);
    await together((session, number) =>
      writeSomehow(session, number, [
        [number, number],
        [0, number],
      ]),
    );
    expect(await lines('SELECT count(*), sum(n) FROM t WHERE id = n')).toEqual([`${WRITES} ${SUM}`]);
    expect(await lines('SELECT count(*), sum(n) FROM t WHERE id = 0')).toEqual([shared]);
  });

  test('lose no increment, among partial updates of the same row', async () => {
    await run('CREATE TABLE t (id INT, n INT, other INT) UNIQUE KEY (id)', 'INSERT INTO t VALUES (1, 0, 0)');
    await together(async (session, number) => {
      if (number % 4 > 0) return session.run('UPDATE t SET n = n + 1 WHERE id = 1');
      return session.run(
        'SET enable_unique_key_partial_update = true',
        `INSERT INTO t (id, other) VALUES (1, ${number})`,
      );
    });
    expect(await lines('SELECT id, n, other > 0 FROM t')).toEqual([`1 ${WRITES * 0.75} 1`]);
  });

  test('make each automatic partition once, and give each row an id of its own', async () => {
    await run(`CREATE TABLE t (part INT NOT NULL, id BIGINT NOT NULL AUTO_INCREMENT) DUPLICATE KEY (part)
      AUTO PARTITION BY LIST (part) ()`);
    await together((session, number) =>
      number % 5 === 0 ? loadRows('t', [[number % 8, '\\N']]) : insertRows(session, 't', [[number % 8, 'NULL']]),
    );
    expect(await lines('SHOW PARTITIONS FROM t')).toHaveLength(8);
    expect(await lines('SELECT count(*), count(DISTINCT id) FROM t')).toEqual([`${WRITES} ${WRITES}`]);
  });

  test('delete only their own rows, and keep a materialized view in step', async () => {
    const query = 'SELECT kept, count(*), sum(id) FROM t GROUP BY kept';
    await run(
      'CREATE TABLE t (id INT, kept INT) DUPLICATE KEY (id)',
      'CREATE MATERIALIZED VIEW by_kept AS SELECT kept AS k, count(*) AS c, sum(id) AS s FROM t GROUP BY kept',
    );
    await together((session, number) =>
      session.run(
        `INSERT INTO t VALUES (${number}, 0), (${number}, 1)`,
        `DELETE FROM t WHERE id = ${number} AND kept = 0`,
      ),
    );
    expect(await plan(query)).toContain('by_kept');
    expect(await lines(query)).toEqual([`1 ${WRITES} ${SUM}`]);
    expect(await lines('SELECT id FROM t ORDER BY id')).toEqual(upTo(WRITES).map((index) => String(index + 1)));
  });
});

/** Repeats each job until `stop`. A job ends at its first error, which counts unless `stop` came first. */
function keepRunning(jobs: (() => Promise<unknown>)[]) {
  const errors: unknown[] = [];
  let stopped = false;
  const loops = jobs.map(async (job) => {
    try {
      while (!stopped) await job();
    } catch (error) {
      if (!stopped) errors.push(error);
    }
  });
  return {
    errors,
    async stop(meanwhile?: () => Promise<void>) {
      stopped = true;
      await Promise.all([meanwhile?.(), ...loops]);
      expect(errors).toEqual([]);
    },
  };
}

test.each([
  ['DUPLICATE', ''],
  ['UNIQUE', ''],
  ['AGGREGATE', 'SUM'],
])('readers and writers of a %s KEY table go on through schema changes', async (model, sum) => {
  const replace = sum && 'REPLACE';
  await run(`CREATE TABLE t (id INT, half INT, n INT ${sum}, note INT ${replace}) ${model} KEY (id, half)
    PARTITION BY RANGE (id) (PARTITION p VALUES LESS THAN ("1000000"))`);
  let [started, acknowledged] = [0, 0];
  const writing = (write: (id: number) => Promise<unknown>) => async () => {
    await write(started++);
    acknowledged++;
  };
  const inserting = (session: Session) =>
    writing((id) => session.run(`INSERT INTO t (id, half, n) VALUES (${id}, 0, 1), (${id}, 1, 1)`));
  const reading = (session: Session) => async () => {
    const least = acknowledged;
    const sums = (await session.rows('SELECT sum(n) FROM t GROUP BY half')).map(Number);
    expect(sums[0]).toBe(sums[1]);
    expect(sums[0] ?? 0).toBeGreaterThanOrEqual(least);
  };
  const change = async (jobs: (() => Promise<unknown>)[], clauses: string[]) => {
    const running = keepRunning([...jobs, reading(await connect()), reading(await connect())]);
    try {
      for (const clause of clauses) {
        const enough = acknowledged + 2;
        await run(`ALTER TABLE t ${clause}`);
        await vi.waitUntil(() => acknowledged >= enough || running.errors.length > 0, PATIENTLY);
      }
    } finally {
      await running.stop();
    }
    expect(await lines('SELECT count(*), sum(n) FROM t')).toEqual([`${2 * started} ${2 * started}`]);
  };

  // A load gives its fields by position, so it runs through the changes that keep the positions.
  const loading = writing((id) =>
    loadRows(
      't',
      upTo(2).map((half) => [id, half, 1, 5]),
    ),
  );
  await change(
    [loading, loading, inserting(await connect())],
    [
      `ADD ROLLUP r (half, ${sum ? '' : 'id, '}n)`,
      `MODIFY COLUMN n BIGINT ${sum}`,
      `MODIFY COLUMN note VARCHAR(20) ${replace}`,
      'RENAME COLUMN note remark',
      'ADD PARTITION q VALUES LESS THAN ("2000000")',
      'DROP PARTITION q',
      'RENAME PARTITION p main',
      'DROP ROLLUP r',
    ],
  );
  await change(
    [inserting(await connect()), inserting(await connect())],
    [
      `ADD ROLLUP r (half, ${sum ? '' : 'id, '}n)`,
      `ADD COLUMN extra INT ${replace} DEFAULT "3" AFTER half`,
      'ADD COLUMN third INT KEY DEFAULT "0" AFTER id',
      'ORDER BY (half, third, id, remark, n, extra)',
      'DROP COLUMN remark',
      `MODIFY COLUMN extra BIGINT ${replace} DEFAULT "3"`,
    ],
  );
  expect(await lines('SELECT DISTINCT third, extra FROM t')).toEqual(['0 3']);
});

test('a load that is under way while columns are added and dropped loses nothing', async () => {
  await run('CREATE TABLE t (id INT, gone INT, n INT) UNIQUE KEY (id)');
  const part = (from: number) =>
    upTo(500_000)
      .map((index) => `${from + index},0,1\n`)
      .join('');
  async function* body() {
    yield part(0);
    await vi.waitUntil(async () => (await readdir(join(dataDir(), 'spool'))).length > 0, PATIENTLY);
    await run('ALTER TABLE t ADD COLUMN extra INT DEFAULT "3" AFTER id', 'ALTER TABLE t DROP COLUMN gone');
    yield part(500_000);
  }
  expect(await load('t', body())).toMatchObject({ Status: 'Success' });
  expect(await lines('SELECT count(*), sum(n), sum(extra) FROM t')).toEqual(['1000000 1000000 3000000']);
});

test('after kill -9, each acknowledged write is there whole, and a rollup equals its table', async () => {
  await run(
    `CREATE TABLE u (part INT, batch INT, n INT) UNIQUE KEY (part, batch)
     PARTITION BY LIST (part) (PARTITION p0 VALUES IN ("0"), PARTITION p1 VALUES IN ("1"), PARTITION p2 VALUES IN ("2"))
     PROPERTIES ("function_column.sequence_col" = "n")`,
    'CREATE TABLE a (part INT, batch INT, n BIGINT SUM) AGGREGATE KEY (part, batch) ROLLUP (by_part (part, n))',
  );
  const acknowledged = { u: [] as number[], a: [] as number[] };
  let batches = 0;
  // Besides its own two rows, each batch writes to one that all share.
  const writing = (table: 'u' | 'a', session?: Session) => async () => {
    const batch = ++batches;
    const rows = [
      [0, batch, batch],
      [1, batch, batch],
      [2, 0, batch],
    ];
    await (session ? insertRows(session, table, rows) : loadRows(table, rows));
    acknowledged[table].push(batch);
  };

  for (const round of [1, 2, 3]) {
    const jobs = [];
    for (const table of ['u', 'a'] as const)
      jobs.push(writing(table), writing(table, await connect()), writing(table, await connect()));
    const running = keepRunning(jobs);
    const enough = batches + 20 * round;
    await vi.waitUntil(() => batches >= enough || running.errors.length > 0, PATIENTLY);
    await running.stop(kill);
    await restart();

    for (const [table, merge] of [
      ['u', 'max'],
      ['a', 'sum'],
    ] as const) {
      const stored = await lines(`SELECT batch FROM ${table} WHERE part = 0 AND n = batch`);
      expect(stored).toEqual(expect.arrayContaining(acknowledged[table].map(String)));
      expect(await lines(`SELECT batch FROM ${table} WHERE part = 1`)).toEqual(stored);
      expect(await lines(`SELECT n FROM ${table} WHERE part = 2`)).toEqual(
        await lines(`SELECT ${merge}(batch) FROM ${table} WHERE part = 0`),
      );
    }
    const query = 'SELECT part, sum(n) FROM a GROUP BY part';
    expect(await plan(query)).toContain('by_part');
    const rolledUp = await lines(query);
    await run('SET enable_materialized_view_rewrite = false');
    expect(await plan(query)).not.toContain('by_part');
    expect(await lines(query)).toEqual(rolledUp);
  }
});
