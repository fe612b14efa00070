import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type ClusterNode, startCluster, type ThetisCluster } from '@thetis/launcher';
import { POSTGRESQL } from '@thetis/testbed';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { createSources, createTables, dropSources, QUERIES, SLOW_ROWS } from './fault-data';
import { type Attempt, Refusal, sessionOn, startTraffic, WrongAnswer } from './fault-traffic';

const PATIENTLY = { timeout: 90_000, interval: 100 };
const TEST_TIMEOUT_MS = 240_000;
const BATCH_ROWS = 2000;

let cluster: ThetisCluster;
let traffic: ReturnType<typeof startTraffic>;
let admin: ReturnType<typeof sessionOn>;
/** Batches before this one are acknowledged. */
let batch = 0;
let nextColumn = 0;
const addedColumns: string[] = [];
const oneTimeJobs: string[] = [];

function checkedQuery([sql, expected]: [string, string[]]) {
  const run = sessionOn(cluster.gateway);
  return async () => {
    const lines = await run(sql);
    const wrong = expected.findIndex((line, index) => line !== lines[index]);
    if (wrong >= 0 || lines.length !== expected.length) {
      throw new WrongAnswer(`${lines.length} rows; '${lines[wrong]}' in place of '${expected[wrong]}'`);
    }
  };
}

/** As a careful client does: it sends a batch under one label until it hears that the batch is in. */
async function loadBatch() {
  const rows = Array.from({ length: BATCH_ROWS }, (_, n) => `${batch}\t${n}\n`).join('');
  const reply = await cluster.gateway.streamLoad('d', 'loaded', rows, { label: `batch-${batch}` });
  if (reply.Status !== 'Success' && reply.ExistingJobStatus !== 'FINISHED') throw new Refusal(reply.Message);
  batch++;
}

beforeAll(async () => {
  [cluster] = await Promise.all([
    startCluster({ computationWorkers: 1, env: { THETIS_LOG_LEVEL: 'debug' } }),
    createSources(),
  ]);
  await createTables(cluster.gateway);
  admin = sessionOn(cluster.gateway);
  await admin('CREATE JOB tick ON SCHEDULE EVERY 1 SECOND DO INSERT INTO d.ticks SELECT count(*) FROM pg.public.slow');
  const [alter, analyze] = [sessionOn(cluster.gateway), sessionOn(cluster.gateway)];
  traffic = startTraffic({
    ...Object.fromEntries(Object.entries(QUERIES).map(([name, query]) => [name, checkedQuery(query)])),
    load: loadBatch,
    analyze: () => analyze('ANALYZE TABLE d.stock WITH SYNC'),
    async alter() {
      const column = `c${nextColumn++}`;
      await alter(`ALTER TABLE d.altered ADD COLUMN ${column} INT DEFAULT '7'`);
      addedColumns.push(column);
    },
  });
  await traffic.nextRound(isRight);
}, TEST_TIMEOUT_MS);

afterEach(({ task }) => {
  if (task.result?.state !== 'fail') return;
  const file = join(tmpdir(), `thetis-faults-${process.pid}.log`);
  writeFileSync(file, cluster.output() + traffic.attempts.map((attempt) => JSON.stringify(attempt)).join('\n'));
  console.error(`The logs of the nodes, and every attempt, are in ${file}`);
});

afterAll(async () => {
  await traffic?.stop();
  await cluster?.kill();
  await dropSources();
});

const isRight = ({ outcome }: Attempt) => outcome === 'right';
const tasksOf = (job: string) => admin(`SELECT Status FROM tasks('type' = 'insert') WHERE JobName = '${job}'`);

/** Applies a fault while a job runs, and resolves to the attempts that failed before all was well again. */
async function failuresUnder(fault: () => Promise<void>) {
  const job = `once_${oneTimeJobs.length}`;
  oneTimeJobs.push(job);
  const seen = traffic.attempts.length;
  await admin(
    `CREATE JOB ${job} ON SCHEDULE AT CURRENT_TIMESTAMP DO INSERT INTO d.once SELECT '${job}', id FROM pg.public.slow`,
  );
  await expect.poll(async () => String(await tasksOf(job)), PATIENTLY).toMatch(/RUNNING|SUCCESS/);
  await fault();
  await traffic.nextRound(isRight);
  await expect.poll(() => tasksOf(job), PATIENTLY).toEqual(['SUCCESS']);
  return traffic.attempts.slice(seen).filter((attempt) => !isRight(attempt));
}

/** A statement that waits for a task knows the task's runner, and not its service. */
const NO_RUNNER = /The process that ran the task was lost|No service that runs .* is available/;
/** A label stays taken while a load that lost its client is undone. */
const OTHER_CAUSES: Record<string, RegExp> = { analyze: NO_RUNNER, alter: NO_RUNNER, load: /label/i };

/** An error is clear if it says what is missing. */
const isClear = ({ work, outcome, message }: Attempt, cause: RegExp) =>
  outcome === 'refused' && (cause.test(message) || OTHER_CAUSES[work]?.test(message));

const EVERYTHING = [...Object.keys(QUERIES), 'load', 'analyze', 'alter'];

/** The work in `mayFail` is all that the loss of the node may disturb. */
test.each<{ name: string; node: () => ClusterNode; mayFail: string[]; worksWhileDown?: keyof typeof QUERIES }>([
  { name: 'stats-svc', node: () => cluster.stats, mayFail: ['analyze'] },
  { name: 'load-svc', node: () => cluster.load, mayFail: ['load'] },
  { name: 'a computation worker', node: () => cluster.computation[0]!, mayFail: ['external'] },
  { name: 'the mix worker', node: () => cluster.mix, mayFail: EVERYTHING, worksWhileDown: 'external' },
  { name: 'catalog-svc', node: () => cluster.catalog, mayFail: EVERYTHING },
  { name: 'the gateway', node: () => cluster.gateway, mayFail: EVERYTHING },
])(
  'kill -9 of $name: work is right or fails clearly, and recovers',
  async ({ node, mayFail, worksWhileDown }) => {
    const victim = node();
    const failures = await failuresUnder(async () => {
      await victim.kill();
      try {
        await traffic.nextRound();
        if (worksWhileDown) await checkedQuery(QUERIES[worksWhileDown])();
      } finally {
        await victim.start();
      }
    });
    const cause = victim.service === 'scan-workers' ? /worker/ : new RegExp(victim.service);
    const isExpected = (attempt: Attempt) =>
      mayFail.includes(attempt.work) &&
      (isClear(attempt, cause) || (attempt.outcome === 'disconnected' && victim === cluster.gateway));
    expect(failures.filter((attempt) => !isExpected(attempt))).toEqual([]);
  },
  TEST_TIMEOUT_MS,
);

test(
  'emptying Redis, and killing it, disturbs nothing',
  async () => {
    const failures = await failuresUnder(async () => {
      await cluster.redis.empty();
      await traffic.nextRound();
      await cluster.redis.kill();
      await traffic.nextRound().finally(() => cluster.redis.start());
    });
    expect(failures).toEqual([]);
  },
  TEST_TIMEOUT_MS,
);

test(
  'afterwards, each task and each load has had its effect exactly once',
  async () => {
    await traffic.stop();
    // A refusal leaves it open whether the last batch is in.
    await expect.poll(() => loadBatch().then(() => true), PATIENTLY).toBe(true);
    expect(await admin('SELECT batch, count(*) FROM d.loaded GROUP BY 1 ORDER BY 1')).toEqual(
      Array.from({ length: batch }, (_, each) => `${each},${BATCH_ROWS}`),
    );
    expect(await admin('SELECT job, count(*), count(DISTINCT id) FROM d.once GROUP BY 1 ORDER BY 1')).toEqual(
      oneTimeJobs.map((job) => `${job},${SLOW_ROWS},${SLOW_ROWS}`),
    );

    await admin("PAUSE JOB WHERE jobName = 'tick'");
    const [ticks] = await admin(`SELECT count(*) FROM d.ticks WHERE n = ${SLOW_ROWS}`);
    expect(Number(ticks)).toBeGreaterThan(oneTimeJobs.length);
    expect(
      await admin("SELECT SucceedTaskCount, FailedTaskCount FROM jobs('type' = 'insert') WHERE Name = 'tick'"),
    ).toEqual([`${ticks},0`]);

    // Before the pause, after which a refresh may end as cancelled.
    const [latest] = await admin("SELECT max(CAST(TaskId AS BIGINT)) FROM tasks('type' = 'mv')");
    const states = `SELECT DISTINCT Status FROM tasks('type' = 'mv') WHERE CAST(TaskId AS BIGINT) <= ${latest}`;
    await expect.poll(() => admin(states), PATIENTLY).toEqual(['SUCCESS']);
    await admin('PAUSE MATERIALIZED VIEW JOB ON d.totals');
  },
  TEST_TIMEOUT_MS,
);

test(
  'afterwards, each schema change and each analysis has come to its end',
  async () => {
    for (const [work, listing] of [
      ['alter', 'SHOW ALTER TABLE COLUMN FROM d'],
      ['analyze', 'SHOW ANALYZE d.stock'],
    ] as const) {
      const unfinished = async () => (await admin(listing)).filter((line) => !line.includes('FINISHED'));
      await expect
        .poll(async () => (await unfinished()).filter((line) => !/cancelled/i.test(line)), PATIENTLY)
        .toEqual([]);
      // A statement that finds no runner withdraws its task, and says so.
      const withdrawn = traffic.attempts.filter(
        (each) => each.work === work && each.message.includes('nothing was done'),
      );
      expect((await unfinished()).length).toBeLessThanOrEqual(withdrawn.length);
    }
    const columns = (await admin('DESC d.altered')).map((line) => line.split(',')[0]!).slice(2);
    expect(columns).toEqual(expect.arrayContaining(addedColumns));
    expect(
      await admin(`SELECT count(*) FROM d.altered WHERE ${columns.map((name) => `${name} = 7`).join(' AND ')}`),
    ).toEqual(await admin('SELECT count(*) FROM d.stock'));
  },
  TEST_TIMEOUT_MS,
);

test('afterwards, no spool file is left', async () => {
  const folders = cluster.nodes.map(({ dataDir }) => join(dataDir, 'spool')).filter((folder) => existsSync(folder));
  expect(folders.length).toBeGreaterThanOrEqual(2);
  await expect.poll(() => folders.flatMap((folder) => readdirSync(folder)), { timeout: 30_000 }).toEqual([]);
});

test('no log holds a secret or an unhandled failure, and every node stops cleanly', async () => {
  expect(await cluster.stop()).toBe(0);
  const secrets = [cluster.secret, cluster.redis.access.login.password, POSTGRESQL.login.password];
  const said = [...cluster.output().split('\n'), ...traffic.attempts.map(({ message }) => message)];
  expect(said.filter((line) => secrets.some((secret) => line.includes(secret)))).toEqual([]);
  expect(said.filter((line) => /went unhandled|Internal error/.test(line))).toEqual([]);
});
