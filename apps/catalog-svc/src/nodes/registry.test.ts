import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type Heartbeat, type NodeReport, SERVICE_NAMES } from '@thetis/contracts';
import { pino } from 'pino';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { openLocalDatabase } from '../metadata/open-database';
import { NodeRecords } from './node-records';
import { NodeWatch, TICK_MS } from './node-watch';
import type { PortState } from './port-probe';
import { Registry } from './registry';
import { Roster } from './roster';

const log = pino({ level: 'silent' });
const call = { queryId: 'test', signal: new AbortController().signal };
const usage = { residentBytes: 1, diskTotalBytes: 1, diskFreeBytes: 1, dataBytes: 0, runningWork: 0 };

function worker(key: string, rpcPort: number, more: Partial<NodeReport> = {}): NodeReport {
  const machine = { host: '127.0.0.1', httpPort: 1, version: '1', startedAt: 1, cores: 1, memoryBytes: 1, usage };
  return {
    ...machine,
    key,
    rpcPort,
    dataDir: `/${key}`,
    incarnation: 'first',
    services: ['scan-workers'],
    role: 'computation',
    ...more,
  };
}
const MIX = worker('mix', 1, { role: 'mix' });
const WORKER = worker('worker', 2);
const GATEWAY = worker('gateway', 3, { services: ['gateway'], role: undefined });

/** Time passes only by `pass`, and every port is in the state that it is given. */
async function openRegistry(localMetadata = false) {
  const directory = mkdtempSync(join(tmpdir(), 'thetis-registry-'));
  const database = await openLocalDatabase(directory);
  onTestFinished(() => database.destroy().then(() => rmSync(directory, { recursive: true })));
  const records = new NodeRecords(database);
  const run = () => {
    let port: PortState = 'open';
    const roster = new Roster(records);
    const registry = new Registry(roster, records, localMetadata, log);
    const watch = new NodeWatch(roster, log, () => Promise.resolve(port));
    const beat = (report: NodeReport, more: Partial<Heartbeat> = {}, signal = call.signal) =>
      registry.heartbeat({ report, state: 'serving', ...more }, { ...call, signal });
    const nodes = async () => (await registry.getDirectory({}, call)).nodes;
    return {
      registry,
      beat,
      nodes,
      restart: run,
      node: async ({ key }: NodeReport) => (await nodes()).find((node) => node.key === key),
      refusal: (report: NodeReport, more?: Partial<Heartbeat>) =>
        beat(report, more).then((reply) => (reply.kind === 'refused' ? reply.reason : '')),
      async pass(ms: number, state: PortState, beating: NodeReport[] = []) {
        port = state;
        for (let time = 0; time < ms; time += TICK_MS) {
          for (const report of beating) await beat(report);
          await watch.tick();
        }
      },
    };
  };
  return run();
}

describe('a silent node', () => {
  test.each([
    ['closed', 2000, 2500],
    ['unreachable', 4500, 5000],
    ['open', 11_500, 12_000],
  ] as const)(
    'whose port is %s is alive after %i ms, dead after %i, and alive when it speaks',
    async (port, before, after) => {
      const { beat, node, pass } = await openRegistry();
      await beat(WORKER);
      await pass(before, port);
      expect(await node(WORKER)).toMatchObject({ alive: true, problem: '' });
      await pass(after - before, port);
      expect(await node(WORKER)).toMatchObject({
        alive: false,
        stopped: false,
        problem: expect.stringContaining(port),
      });
      await beat(WORKER);
      expect(await node(WORKER)).toMatchObject({ id: 1, alive: true });
    },
  );

  test('is dead within a second if its heartbeat was cut and its port is closed', async () => {
    const { registry, beat, node, pass } = await openRegistry();
    await beat(WORKER);
    const { revision } = await registry.getDirectory({}, call);
    await expect(beat(WORKER, { revision }, AbortSignal.abort(new Error('gone')))).rejects.toThrow('gone');
    await pass(1000, 'closed');
    expect((await node(WORKER))?.alive).toBe(false);
  });

  test('has its whole time again after a restart of the registry, and one that was dead stays so', async () => {
    const first = await openRegistry();
    await first.beat(MIX);
    await first.beat(WORKER);
    await first.pass(3000, 'closed', [WORKER]);
    await first.pass(11_000, 'open');
    const second = first.restart();
    await second.nodes();
    await second.pass(11_000, 'open');
    expect(await second.nodes()).toMatchObject([
      { id: 1, alive: false },
      { id: 2, alive: true },
    ]);
  });
});

test('a held heartbeat is answered with the news of a new node, and of one that stops', async () => {
  const { registry, beat, node } = await openRegistry();
  await beat(GATEWAY);
  const held = beat(GATEWAY, { revision: (await registry.getDirectory({}, call)).revision });
  await beat(WORKER);
  expect(await held).toMatchObject({ directory: { nodes: [{ key: 'gateway' }, { key: 'worker' }] } });
  await beat(WORKER, { state: 'stopping' });
  expect(await node(WORKER)).toMatchObject({ alive: true, draining: true, decommissioned: false });
  await beat(WORKER, { state: 'stopped' });
  expect(await node(WORKER)).toMatchObject({ alive: false, draining: false, stopped: true });
});

describe('a second process with one key', () => {
  const TWIN = { ...WORKER, rpcPort: 9, incarnation: 'second' };

  test('is refused while the first goes on', async () => {
    const { beat, node, refusal } = await openRegistry();
    await beat(WORKER);
    const beating = setInterval(() => void beat(WORKER), 10);
    const reason = await refusal(TWIN).finally(() => clearInterval(beating));
    expect(reason).toMatch(/Another process runs as node 1 .* a copy/);
    expect((await node(WORKER))?.rpcPort).toBe(2);
  });

  test('takes over once the first is dead, which is then refused', async () => {
    const { beat, node, pass, refusal } = await openRegistry();
    await beat(WORKER);
    const waiting = refusal(TWIN);
    await pass(12_000, 'open');
    expect(await waiting).toBe('');
    expect(await refusal(WORKER)).toMatch(/Another process runs as node 1/);
    expect(await node(WORKER)).toMatchObject({ id: 1, rpcPort: 9, alive: true });
  });
});

test('of mix workers that come together one is taken, and it keeps its place when it is dead', async () => {
  const { refusal, pass, restart } = await openRegistry();
  const other = worker('other', 1, { role: 'mix' });
  expect(await Promise.all([refusal(MIX), refusal(other)])).toEqual(['', expect.stringContaining('one mix worker')]);
  await pass(3000, 'closed');
  expect(await restart().refusal(other)).toContain('DROPP BACKEND "1"');
  expect(await refusal({ ...MIX, role: 'computation', incarnation: 'second' })).toContain("is the mix worker's");
});

test("an older copy of the mix worker's directory is refused, also after a restart of the registry", async () => {
  const { beat, pass, restart } = await openRegistry();
  await beat({ ...MIX, generation: 1 });
  await pass(TICK_MS, 'open', [{ ...MIX, generation: 2 }]);
  const { refusal } = restart();
  expect(await refusal({ ...MIX, incarnation: 'copy', generation: 1 })).toContain('an older copy');
  expect(await refusal({ ...MIX, incarnation: 'latest', generation: 2 })).toBe('');
});

test('the mix worker is dropped only by force and when dead, and a change of several is all or none', async () => {
  const { registry, beat, nodes, pass, refusal } = await openRegistry();
  for (const report of [MIX, WORKER, GATEWAY]) await beat(report);
  await expect(registry.decommission({ ids: [2, 1] }, call)).rejects.toThrow('only copy of the internal tables');
  await expect(registry.decommission({ ids: [3] }, call)).rejects.toThrow('it is no worker');
  await expect(registry.dropNodes({ ids: [2, 1], force: true }, call)).rejects.toThrow('once it is dead');
  await expect(registry.dropNodes({ ids: [3], force: false }, call)).rejects.toThrow('stop it first');
  await expect(registry.dropNodes({ ids: [2, 7], force: false }, call)).rejects.toThrow('Unknown node 7');
  expect((await nodes()).map(({ draining }) => draining)).toEqual([false, false, false]);

  await pass(3000, 'closed', [WORKER]);
  await expect(registry.dropNodes({ ids: [1], force: false }, call)).rejects.toThrow('DROPP');
  await registry.dropNodes({ ids: [1, 3], force: true }, call);
  expect(await refusal(MIX)).toMatch(/was dropped .* delete thetis\.node/);
  await beat(worker('new', 1, { role: 'mix' }));
  expect((await nodes()).map(({ id }) => id)).toEqual([2, 4]);
});

test('a decommission waits for the work, outlives restarts, can be cancelled, and ends in a drop', async () => {
  const first = await openRegistry();
  const busy = { ...WORKER, incarnation: 'second', usage: { ...usage, runningWork: 1 } };
  await first.beat(WORKER);
  await first.registry.decommission({ ids: [1] }, call);
  const { registry, node, pass, refusal, restart } = first.restart();
  await pass(20_000, 'open', [busy]);
  expect(await node(WORKER)).toMatchObject({ alive: true, draining: true, decommissioned: true });

  await registry.cancelDecommission({ ids: [1] }, call);
  await expect(registry.cancelDecommission({ ids: [1] }, call)).rejects.toThrow('is not being decommissioned');
  const idle = { ...busy, usage };
  await pass(5000, 'open', [idle]);
  await registry.decommission({ ids: [1] }, call);
  await pass(2000, 'open', [idle]);
  expect(await node(WORKER)).toBeDefined();
  await pass(1000, 'open', [idle]);
  expect(await node(WORKER)).toBeUndefined();
  expect(await refusal(idle)).toContain('was dropped or decommissioned');
  expect(await restart().refusal({ ...idle, incarnation: 'third' })).toContain('was dropped or decommissioned');
});

test('a node of another installation is refused', async () => {
  const { registry, refusal } = await openRegistry();
  const { installation } = await registry.getDirectory({}, call);
  expect(await refusal(WORKER, { installation: installation + 1 })).toContain(`serves installation ${installation}`);
  expect(await refusal(WORKER, { installation })).toBe('');
});

test('at most 100 dead nodes are kept, for a day, but the mix worker for good; no id is given twice', async () => {
  const { beat, nodes, pass, restart } = await openRegistry();
  await beat(MIX);
  for (let count = 0; count < 105; count++) await beat(worker(`w${count}`, 100 + count));
  await pass(3000, 'closed');
  expect(await nodes()).toHaveLength(101);
  vi.setSystemTime(Date.now() + 25 * 60 * 60 * 1000);
  onTestFinished(() => void vi.useRealTimers());
  await pass(TICK_MS, 'closed');
  const again = restart();
  await again.beat(WORKER);
  expect((await again.nodes()).map(({ id }) => id)).toEqual([1, 107]);
});

test.each([
  [true, ''],
  [false, expect.stringContaining('one mix worker')],
])('an embedded node with a new key is the old one only if the metadata is local: %s', async (local, reason) => {
  const { beat, restart } = await openRegistry(local);
  await beat({ ...MIX, services: SERVICE_NAMES });
  const { refusal, nodes } = restart();
  expect(await refusal({ ...MIX, services: SERVICE_NAMES, key: 'new', incarnation: 'second' })).toEqual(reason);
  expect(await nodes()).toMatchObject([{ id: 1, alive: local }]);
});

test('blocks of connection ids follow each other, and start again before they would pass 2^31 - 1', async () => {
  const { registry } = await openRegistry();
  const firsts = [];
  for (const count of [10, 2 ** 31 - 21, 10, 1, 5])
    firsts.push((await registry.reserveConnectionIds({ count }, call)).first);
  expect(firsts).toEqual([1, 11, 2 ** 31 - 10, 1, 2]);
  await expect(registry.reserveConnectionIds({ count: 0 }, call)).rejects.toThrow('Cannot reserve 0');
});
