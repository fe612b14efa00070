import { describe, expect, test } from 'vitest';
import { useFreshDatabase } from './fresh-database';

const { run, lines, records, connect, kill, restart } = useFreshDatabase();

const SOON = { timeout: 30_000, interval: 50 };
const TABLE = 'CREATE TABLE t (k bigint, v varchar(99)) DUPLICATE KEY (k)';
/** Whatever reads `gate` through `HELD` waits for as long as it says. */
const GATE = ['CREATE TABLE gate (k int, s int) UNIQUE KEY (k)', 'INSERT INTO gate VALUES (1, 9999)'];
const HELD = 'FROM gate WHERE NOT sleep(s)';
const OPEN_GATE = 'INSERT INTO gate VALUES (1, 0)';
const NOW = 'ON SCHEDULE AT CURRENT_TIMESTAMP';

const job = async (name: string) => (await records(`SELECT * FROM jobs('type' = 'insert') WHERE Name = '${name}'`))[0];
const tasks = (name: string) => records(`SELECT * FROM tasks('type' = 'insert') WHERE JobName = '${name}'`);
const viewTasks = (name: string) => records(`SELECT * FROM tasks('type' = 'mv') WHERE MvName = '${name}'`);
const states = async (listed: ReturnType<typeof tasks>) => (await listed).map(({ Status }) => Status);
const untilFinished = (name: string) => expect.poll(async () => (await job(name))?.Status, SOON).toBe('FINISHED');
const count = async () => Number(await lines('SELECT count(*) FROM t'));

describe('CREATE JOB', () => {
  test("runs once, in its creator's database, time zone and mode", async () => {
    const insert = "INSERT INTO t SELECT 1, from_unixtime(0) || ' ' || database()";
    await run(TABLE, "SET time_zone = '+05:00', sql_mode = 'PIPES_AS_CONCAT'");
    await run(`CREATE JOB once ${NOW} COMMENT 'why' DO ${insert}`);
    await untilFinished('once');
    expect(await lines('SELECT * FROM t')).toEqual(['1 1970-01-01 05:00:00 d']);

    const time = expect.stringMatching(/^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d$/);
    const [listed, [task, ...others]] = [await job('once'), await tasks('once')];
    expect(Object.entries(listed!)).toEqual(
      Object.entries({
        Id: expect.stringMatching(/^\d+$/),
        Name: 'once',
        Definer: 'root',
        ExecuteType: 'ONE_TIME',
        RecurringStrategy: expect.stringMatching(/^AT \d{4}-/),
        Status: 'FINISHED',
        ExecuteSql: insert,
        CreateTime: time,
        SucceedTaskCount: '1',
        FailedTaskCount: '0',
        CanceledTaskCount: '0',
        Comment: 'why',
      }),
    );
    expect(others).toEqual([]);
    expect(task).toMatchObject({ JobId: listed!.Id, Status: 'SUCCESS', ErrorMsg: '', FinishTime: time, User: 'root' });
    expect(task!.Label).toBe(`${listed!.Id}_${task!.TaskId}`);
    await expect(run(`INSERT INTO t WITH LABEL \`${task!.Label}\` VALUES (1, 'a')`)).rejects.toThrow(
      /already been used/,
    );
    await expect(run("PAUSE JOB WHERE jobName = 'once'")).rejects.toThrow(/has finished/);
  });

  test('recurs until it is paused or dropped, and goes on after a failed task', async () => {
    await run(
      TABLE,
      "CREATE JOB tick ON SCHEDULE EVERY 1 SECOND STARTS CURRENT_TIMESTAMP DO INSERT INTO t VALUES (1, 'a')",
    );
    await expect.poll(count, SOON).toBeGreaterThan(0);
    await run('ALTER TABLE t RENAME away');
    await expect
      .poll(() => tasks('tick'), SOON)
      .toContainEqual(expect.objectContaining({ Status: 'FAILED', ErrorMsg: expect.stringMatching(/table 't'/i) }));
    await run("PAUSE JOB WHERE jobName = 'tick'", 'ALTER TABLE away RENAME t');
    const before = await count();
    expect(await job('tick')).toMatchObject({
      Status: 'PAUSED',
      ExecuteType: 'RECURRING',
      SucceedTaskCount: `${before}`,
    });
    await run("RESUME JOB WHERE jobName = 'tick'");
    await expect.poll(count, SOON).toBeGreaterThan(before);
    await run("DROP JOB WHERE jobName = 'tick'", "DROP JOB IF EXISTS WHERE jobName = 'tick'");
    expect([await job('tick'), await tasks('tick')]).toEqual([undefined, []]);
  });

  test("reads its times in the creator's zone, and shows them in the reader's, but no secret", async () => {
    await run(
      TABLE,
      "SET time_zone = 'Asia/Tokyo'",
      `CREATE JOB later ON SCHEDULE EVERY 2 WEEK STARTS '2099-01-01 09:00:00' ENDS '2099-06-01 09:00:00'
       DO INSERT INTO t SELECT 1, hex(aes_encrypt('a', 'hunter2'))`,
      "SET time_zone = 'UTC'",
    );
    expect(await job('later')).toMatchObject({
      RecurringStrategy: 'EVERY 2 WEEK STARTS 2099-01-01 00:00:00 ENDS 2099-06-01 00:00:00',
      Status: 'RUNNING',
      ExecuteSql: 'INSERT INTO t SELECT 1, hex(aes_encrypt( ...',
    });
  });

  test('has its task stopped by CANCEL TASK, by a pause, by a drop and by insert_timeout', async () => {
    await run(TABLE, ...GATE);
    const stops = {
      cancelled: (id: string) => `CANCEL TASK WHERE jobName = 'cancelled' AND taskId = ${id}`,
      paused: () => "PAUSE JOB WHERE jobName = 'paused'",
      dropped: () => "DROP JOB WHERE jobName = 'dropped'",
    };
    for (const [name, stop] of Object.entries(stops)) {
      await run(
        `CREATE JOB ${name} ON SCHEDULE EVERY 1 DAY STARTS CURRENT_TIMESTAMP DO INSERT INTO t SELECT k, 'a' ${HELD}`,
      );
      await expect.poll(() => states(tasks(name)), SOON).toEqual(['RUNNING']);
      await run(stop((await tasks(name))[0]!.TaskId!));
      expect(await states(tasks(name))).toEqual(name === 'dropped' ? [] : ['CANCELED']);
    }
    await expect(run(stops.cancelled((await tasks('cancelled'))[0]!.TaskId!))).rejects.toThrow(/has already ended/);
    await expect(run(stops.cancelled((await tasks('paused'))[0]!.TaskId!))).rejects.toThrow(/has no task/);

    await run(`CREATE JOB slow ${NOW} DO INSERT INTO t SELECT /*+ SET_VAR(insert_timeout = 1) */ k, 'a' ${HELD}`);
    await untilFinished('slow');
    expect(await tasks('slow')).toMatchObject([
      { Status: 'FAILED', ErrorMsg: expect.stringMatching(/insert_timeout/) },
    ]);
    expect(await count()).toBe(0);
  });

  test('refuses what no task could do', async () => {
    const insert = "DO INSERT INTO t VALUES (1, 'a')";
    await run(TABLE, `CREATE JOB taken ON SCHEDULE AT '2099-01-01 00:00:00' ${insert}`);
    for (const [sql, message] of [
      [`CREATE JOB taken ${NOW} ${insert}`, /'taken' already exists/],
      [`CREATE JOB inner_x ${NOW} ${insert}`, /reserved/],
      [`CREATE JOB x ON STREAMING ${insert}`, /streaming job is not supported/],
      [`CREATE JOB x ON SCHEDULE AT '2020-01-01 00:00:00' ${insert}`, /AT '2020-01-01 00:00:00' has passed/],
      [`CREATE JOB x ON SCHEDULE AT '2099-02-30 00:00:00' ${insert}`, /AT '2099-02-30 00:00:00' is no time/],
      [`CREATE JOB x ON SCHEDULE EVERY 0 DAY ${insert}`, /from 1 second/],
      [`CREATE JOB x ON SCHEDULE EVERY 1 MONTH ${insert}`, /not in MONTH/],
      [`CREATE JOB x ON SCHEDULE EVERY 1 DAY ENDS '2020-01-01 00:00:00' ${insert}`, /ENDS .* has passed/],
      [
        `CREATE JOB x ON SCHEDULE EVERY 1 DAY STARTS '2099-01-02 00:00:00' ENDS '2099-01-01 00:00:00' ${insert}`,
        /ENDS is before/,
      ],
      [`CREATE JOB x ${NOW} DO INSERT INTO none VALUES (1)`, /Unknown table 'none'/],
      [`CREATE JOB x ${NOW} DO INSERT INTO t SELECT nothing, 1 FROM t`, /Unknown column 'nothing'/],
      [`CREATE JOB x ${NOW} DO INSERT INTO t VALUES (@k, 'a')`, /user variable/],
      [`CREATE JOB x ${NOW} DO INSERT INTO t WITH LABEL mine VALUES (1, 'a')`, /WITH LABEL/],
      ["PAUSE JOB WHERE jobName = 'x'", /'x' does not exist/],
      ["RESUME JOB WHERE jobName = 'x'", /'x' does not exist/],
      ["DROP JOB WHERE jobName = 'x'", /'x' does not exist/],
      ["DROP JOB IF EXISTS WHERE jobName = 'inner_mtmv_1'", /reserved/],
    ] as const) {
      await expect(run(sql), sql).rejects.toThrow(message);
    }
    expect([await job('x'), await count()]).toEqual([undefined, 0]);
  });
});

describe("a materialized view's job", () => {
  const viewJobs = () => lines("SELECT MvDatabaseName, MvName, Status FROM jobs('type' = 'mv')");

  test('follows the view, and lists each refresh', async () => {
    await run(TABLE, 'CREATE MATERIALIZED VIEW m BUILD IMMEDIATE AS SELECT count(*) AS n FROM t');
    await run(
      'ALTER MATERIALIZED VIEW m RENAME w',
      'PAUSE MATERIALIZED VIEW JOB ON w',
      'REFRESH MATERIALIZED VIEW w COMPLETE',
    );
    expect(await viewJobs()).toEqual(['d w PAUSED']);
    const [JobName] = await lines("SELECT JobName FROM mv_infos('database' = 'd')");
    expect(await viewTasks('w')).toMatchObject([
      { JobName, Status: 'SUCCESS', TaskContext: '{"triggerMode":"SYSTEM","isComplete":false}' },
      { JobName, Status: 'SUCCESS', TaskContext: '{"triggerMode":"MANUAL","partitions":[],"isComplete":true}' },
    ]);
    await run('DROP DATABASE d');
    expect(await lines("SELECT * FROM internal.information_schema.schemata, jobs('type' = 'mv')")).toEqual([]);
    await run('RECOVER DATABASE d', 'USE d');
    expect(await viewJobs()).toEqual(['d w PAUSED']);
    await run('DROP MATERIALIZED VIEW w');
    expect(await viewJobs()).toEqual([]);
  });

  test('makes up for the turns of a pause', async () => {
    const starts = new Date(Date.now() + 2000).toISOString().slice(0, 19).replace('T', ' ');
    await run(
      TABLE,
      "SET time_zone = 'UTC'",
      'CREATE MATERIALIZED VIEW m BUILD DEFERRED AS SELECT count(*) AS n FROM t',
    );
    await run('PAUSE MATERIALIZED VIEW JOB ON m');
    await run(`ALTER MATERIALIZED VIEW m REFRESH AUTO ON SCHEDULE EVERY 1 DAY STARTS '${starts}'`);
    const [set] = await lines(`SELECT now() < '${starts}'`);
    await expect.poll(() => lines(`SELECT now() >= '${starts}'`), SOON).toEqual(['1']);
    expect(await viewTasks('m')).toEqual([]);
    await run('RESUME MATERIALIZED VIEW JOB ON m');
    // On a machine too slow to set the schedule before its first turn, none is missed.
    if (set === '1') await expect.poll(() => states(viewTasks('m')), SOON).toEqual(['SUCCESS']);
  });

  test('has its refresh stopped by CANCEL MATERIALIZED VIEW TASK and by KILL', async () => {
    await run(...GATE, `CREATE MATERIALIZED VIEW m BUILD DEFERRED AS SELECT k ${HELD}`);
    const other = await connect();
    const stops = [
      (id: string) => `CANCEL MATERIALIZED VIEW TASK ${id} ON m`,
      () => `KILL QUERY ${other.connection.threadId}`,
    ];
    for (const [index, stop] of stops.entries()) {
      const outcome = other.run('REFRESH MATERIALIZED VIEW m AUTO').catch(String);
      await expect.poll(async () => (await viewTasks('m'))[index]?.Status, SOON).toBe('RUNNING');
      await run(stop((await viewTasks('m'))[index]!.TaskId!));
      expect(await outcome).toMatch(/cancel/i);
    }
    await expect.poll(() => states(viewTasks('m')), SOON).toEqual(['CANCELED', 'CANCELED']);
    expect(await lines("SELECT RefreshState FROM mv_infos('database' = 'd')")).toEqual(['FAIL']);
  });
});

/** Leaves an ALTER TABLE waiting behind a job's write to its table. */
async function heldAlter(name: string) {
  await run(TABLE, ...GATE, `CREATE JOB ${name} ${NOW} DO INSERT INTO t (k, v) SELECT k, 'held' ${HELD}`);
  const other = await connect();
  // A write to the table times out once the job's has its turn.
  const probe = 'DELETE /*+ SET_VAR(insert_timeout = 1) */ FROM t WHERE k = 0';
  await expect.poll(() => other.run(probe).catch(String), SOON).toMatch(/Timeout/);
  const outcome = other.run("ALTER TABLE t ADD COLUMN n int DEFAULT '7'").catch(String);
  await expect.poll(alterStates, SOON).toEqual(['RUNNING']);
  return { outcome, id: other.connection.threadId };
}

const alterStates = async () => (await records('SHOW ALTER TABLE COLUMN')).map(({ State }) => State);

test('KILL of an ALTER TABLE cancels its job', async () => {
  const { outcome, id } = await heldAlter('holder');
  await run(`KILL QUERY ${id}`);
  expect(await outcome).toMatch(/KILL QUERY/);
  await expect.poll(alterStates, SOON).toEqual(['CANCELLED']);
  await run("DROP JOB WHERE jobName = 'holder'");
  expect(await records('DESC t')).toHaveLength(2);
});

test('a write, a refresh and a schema change that kill -9 cuts short are each done once', async () => {
  await heldAlter('cut');
  await run(`CREATE MATERIALIZED VIEW m BUILD DEFERRED AS SELECT k ${HELD}`);
  (await connect()).run('REFRESH MATERIALIZED VIEW m AUTO').catch(String);
  await expect.poll(() => states(viewTasks('m')), SOON).toEqual(['RUNNING']);
  await run(OPEN_GATE);
  await kill();
  await restart();
  await expect.poll(alterStates, SOON).toEqual(['FINISHED']);
  await expect.poll(() => states(viewTasks('m')), SOON).toEqual(['SUCCESS']);
  await untilFinished('cut');
  expect(await lines('SELECT * FROM m')).toEqual(['1']);
  expect([await states(tasks('cut')), await lines('SELECT * FROM t')]).toEqual([['SUCCESS'], ['1 held 7']]);
});
