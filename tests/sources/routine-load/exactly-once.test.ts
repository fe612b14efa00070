import { setTimeout } from 'node:timers/promises';
import { type Client, startCluster, startThetis } from '@thetis/launcher';
import { createKafkaTopic, kafkaClient, OwnKafka, withKafkaAdmin } from '@thetis/testbed';
import fc from 'fast-check';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { shownJobs } from './shown-jobs';

const SOON = { timeout: 90_000, interval: 50 };
const KILLS = 20;
/** A cluster takes far longer to recover, so by default each victim has one turn. */
const KILLS_AS_SERVICES = Number(process.env.THETIS_PROPERTY_RUNS ?? 5);
const PARTITIONS = 3;
const SEED = Number(process.env.THETIS_PROPERTY_SEED ?? 7);

let kafka: OwnKafka;

beforeAll(async () => {
  kafka = await OwnKafka.start();
});

afterAll(() => kafka.discard());

interface Installation {
  connect(): Promise<Client>;
  /** Kills a process, and starts it again. */
  crash(round: number): Promise<void>;
  stall?(untilItLoads: () => Promise<void>): Promise<void>;
}

/** Sends numbered messages until it is told to stop. Some are lost while the broker is down. */
async function produce(topic: string) {
  const producer = (await kafkaClient(kafka.brokers, 0)).producer({ allowAutoTopicCreation: false });
  await producer.connect();
  let isStopped = false;
  const sending = (async () => {
    for (let next = 0; !isStopped; await setTimeout(20)) {
      const messages = Array.from({ length: 20 }, () => ({ partition: next % PARTITIONS, value: `{"n": ${next++}}` }));
      await producer.send({ topic, messages }).catch(() => undefined);
    }
  })();
  return async () => {
    isStopped = true;
    await sending;
    await producer.disconnect();
  };
}

/** What the topic holds, by another client than Thetis's. */
async function numbersIn(topic: string) {
  const ends = await withKafkaAdmin(kafka.brokers, (admin) => admin.fetchTopicOffsets(topic));
  const count = ends.reduce((sum, { high }) => sum + Number(high), 0);
  const consumer = (await kafkaClient(kafka.brokers)).consumer({ groupId: topic, maxWaitTimeInMs: 100 });
  const numbers: number[] = [];
  await consumer.connect();
  await consumer.subscribe({ topic, fromBeginning: true });
  await consumer.run({ eachMessage: async ({ message }) => void numbers.push(JSON.parse(String(message.value)).n) });
  await expect.poll(() => numbers.length, SOON).toBe(count);
  await consumer.disconnect();
  return numbers.sort((a, b) => a - b);
}

async function survives(topic: string, kills: number, installation: Installation) {
  const ask = async <Answer>(question: (client: Client) => Promise<Answer>) => {
    const client = await installation.connect();
    return question(client).finally(() => client.connection.destroy());
  };
  const job = () => ask(async (client) => (await shownJobs(client, 'SHOW ROUTINE LOAD FOR d.j'))[0]!);
  const count = () => ask(async (client) => Number((await client.rows('SELECT count(*) FROM d.t'))[0]![0]));
  const untilItLoads = async () => {
    const before = await vi.waitFor(count, SOON);
    await expect.poll(count, SOON).toBeGreaterThan(before);
  };

  await createKafkaTopic(kafka.brokers, topic, PARTITIONS);
  await ask(async (client) => {
    await client.rows('CREATE DATABASE d');
    await client.rows('CREATE TABLE d.t (n int) DUPLICATE KEY (n)');
    await client.rows(`CREATE ROUTINE LOAD d.j ON t PROPERTIES ('format' = 'json', 'max_batch_interval' = '1')
      FROM KAFKA ('kafka_broker_list' = '${kafka.brokers}', 'kafka_topic' = '${topic}')`);
  });
  const stopProducing = await produce(topic);
  try {
    // A batch commits a second after it begins, and half of the moments fall about there.
    const moments = fc.oneof(fc.integer({ min: 0, max: 1000 }), fc.integer({ min: 1000, max: 1400 }));
    for (const [round, ms] of fc.sample(fc.noBias(moments), { seed: SEED, numRuns: kills }).entries()) {
      if (round % 4 === 0) await untilItLoads();
      await setTimeout(ms);
      await installation.crash(round);
    }
    await installation.stall?.(untilItLoads);
    await untilItLoads();
    await kafka.stop();
    await expect
      .poll(job, SOON)
      .toMatchObject({ State: 'PAUSED', ReasonOfStateChanged: expect.stringMatching(/itself/) });
    await kafka.start();
    await untilItLoads();
  } finally {
    await stopProducing();
  }

  const expected = await numbersIn(topic);
  await expect.poll(job, SOON).toMatchObject({ State: 'RUNNING', Lag: { 0: 0, 1: 0, 2: 0 } });
  const rows = await ask((client) => client.rows('SELECT n FROM d.t ORDER BY n'));
  expect(rows.map(([n]) => Number(n))).toEqual(expected);
  expect((await job()).Statistic).toMatchObject({ loadedRows: expected.length, errorRows: 0 });
}

test('each message is loaded once, through 20 kills and a restart of the broker', { timeout: 400_000 }, async () => {
  let server = await startThetis();
  await survives('embedded', KILLS, {
    connect: () => server.connect(),
    async crash() {
      await server.kill();
      server = await server.restart();
    },
  });
  await server.stop();
});

test('so it is as services, and when one of two load-svc stalls', { timeout: 400_000 }, async () => {
  const cluster = await startCluster();
  const second = await cluster.add('load-svc');
  await second.start();
  const victims = [cluster.load, cluster.mix, second, cluster.mix, cluster.catalog];
  await survives('services', KILLS_AS_SERVICES, {
    connect: () => cluster.gateway.connect(),
    async crash(round) {
      const victim = victims[round % victims.length]!;
      await victim.kill();
      await victim.start();
    },
    // The other process takes the job over, and the first wakes up with a batch that is stale.
    async stall(untilItLoads) {
      const client = await cluster.gateway.connect();
      const runner = async () => {
        const tasks = await shownJobs(client, "SHOW ROUTINE LOAD TASK FROM d WHERE JobName = 'j'");
        return tasks.find(({ TxnId }) => TxnId !== '-1')?.BeId;
      };
      const nodes = await shownJobs(client, 'SHOW SERVICES');
      const first = await vi.waitUntil(runner, SOON);
      const port = Number(nodes.find(({ NodeId }) => NodeId === first)!.RpcPort);
      const stalled = cluster.nodes.find(({ rpcPort }) => rpcPort === port)!;
      stalled.freeze();
      await expect.poll(async () => (await runner().catch(() => undefined)) ?? first, SOON).not.toBe(first);
      await untilItLoads();
      stalled.thaw();
    },
  });
});
