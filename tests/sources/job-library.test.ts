import { CREATE_JOB_TABLES, type JobDatabase, openBullMq } from '@thetis/jobs';
import { planCluster, type ThetisCluster } from '@thetis/launcher';
import { askRedis } from '@thetis/testbed';
import { Kysely, PostgresDialect } from 'kysely';
import pg from 'pg';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { type Backend, CALL, gate, install, kindOf, PATIENTLY, SILENT } from '../support/jobs/installation';
import { jobSuite } from '../support/jobs/job-suite';

let database: JobDatabase;
let redis: ThetisCluster['redis'];

beforeAll(async () => {
  // No node is started: this is for a Redis and a database of its own.
  const cluster = await planCluster();
  redis = cluster.redis;
  pg.types.setTypeParser(pg.types.builtins.INT8, Number);
  database = new Kysely({
    dialect: new PostgresDialect({ pool: new pg.Pool({ connectionString: cluster.metadataUrl }) }),
  });
  await CREATE_JOB_TABLES.up(database);
});
afterAll(() => database?.destroy());

const backend: Backend = {
  database: () => database,
  dispatchers: (prefix) => () => openBullMq({ url: redis.access.url, prefix: async () => prefix, log: SILENT }),
};

jobSuite(backend);

describe('Redis', () => {
  const kind = kindOf({ concurrency: 1 });
  const queued = async () => {
    const lists = (await askRedis(redis.access, 'KEYS', '*:work:wait')) as string[];
    return Promise.all(lists.map((list) => askRedis(redis.access, 'LLEN', list)));
  };

  test('holds one wake-up for a task, and gets it again after it is emptied', async () => {
    await redis.empty();
    const { jobs } = await install(backend);
    await jobs.submit(kind, 'a', CALL);
    await expect.poll(queued, PATIENTLY).toEqual([1]);
    await redis.empty();
    await expect.poll(queued, PATIENTLY).toEqual([1]);
  });

  test('wakes runners again after it is emptied, and after a restart', async () => {
    const { jobs } = await install(backend);
    jobs.handle(kind, async (name) => name);
    expect(await jobs.run(kind, 'before', CALL)).toBe('before');
    await redis.empty();
    expect(await jobs.run(kind, 'emptied', CALL)).toBe('emptied');
    await redis.kill();
    await redis.start();
    for (const name of ['restarted', 'and asleep']) expect(await jobs.run(kind, name, CALL)).toBe(name);
  });

  test('may be missing from the start, or die under running tasks', async () => {
    await redis.kill();
    const { jobs } = await install(backend, { polls: true });
    const { handler, entered, inside, open } = gate();
    jobs.handle(kind, handler);
    const results = Promise.all(['a', 'b', 'c'].map((name) => jobs.run(kind, name, CALL)));
    for (const [name, fault] of [
      ['a', () => redis.start()],
      ['b', () => redis.kill()],
      ['c', () => redis.start()],
    ] as const) {
      await expect.poll(inside, PATIENTLY).toEqual([name]);
      await fault();
      open(name);
    }
    expect([await results, entered]).toEqual([
      ['a', 'b', 'c'],
      ['a', 'b', 'c'],
    ]);
  });
});
