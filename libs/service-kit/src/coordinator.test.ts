import type { NodeInfo, Plan } from '@thetis/contracts';
import { ThetisError } from '@thetis/errors';
import { collectRows, encodeRows } from '@thetis/formats';
import { project, type Scan } from '@thetis/query-tree';
import { INTERNAL } from '@thetis/types';
import { expect, it } from 'vitest';
import type { Cluster } from './cluster';
import { coordinatorOf } from './coordinator';

interface FakeWorker extends Partial<NodeInfo> {
  readonly fails?: 'at once' | 'after a row';
  readonly error?: ThetisError;
}

const GONE = new ThetisError('unavailable', 'It is gone');

function planOver(connector: string): Plan {
  const table = { catalog: 'c', database: 'd', name: 't', connector, sourcePath: [], columns: [] };
  const scan: Scan = { kind: 'scan', id: 1, table, columns: [], pushed: { filters: [] }, filters: [] };
  return { query: project(scan, []), timeZone: 'UTC' };
}

/** The first is the mix worker. Each answers with its id. */
function runnerOver(...workers: FakeWorker[]) {
  const nodes = workers.map((own, id) => ({
    id,
    services: ['scan-workers'],
    role: id ? 'computation' : 'mix',
    alive: true,
    ...own,
  }));
  const client = (_: string, { id, fails, error = GONE }: FakeWorker) => ({
    async *execute() {
      if (fails !== 'at once') yield encodeRows([[String(id)]]);
      if (fails) throw error;
    },
  });
  const coordinator = coordinatorOf({ nodes: () => nodes, refresh: async () => nodes, client } as unknown as Cluster);
  const context = { queryId: 'test', signal: new AbortController().signal };
  return async (connector = 'mysql') => (await collectRows(coordinator.execute(planOver(connector), context))).join();
}

it('takes the live workers in turn, and the mix worker for an internal table', async () => {
  const run = runnerOver({}, { alive: false }, { draining: true }, {});
  expect([await run(), await run(), await run(), await run(INTERNAL)]).toEqual(['0', '3', '0', '0']);
});

it('tries another worker only before the first row, and only for a loss', async () => {
  expect(await runnerOver({ fails: 'at once' }, {})()).toBe('1');
  await expect(runnerOver({ fails: 'after a row' }, {})()).rejects.toBe(GONE);
  const error = new ThetisError('source-failed', 'No such table');
  await expect(runnerOver({ fails: 'at once', error }, {})()).rejects.toBe(error);
  await expect(runnerOver({ fails: 'at once' }, { fails: 'at once' })()).rejects.toBe(GONE);
});

it('says which worker is missing', async () => {
  await expect(runnerOver({ alive: false }, {})(INTERNAL)).rejects.toThrow(/The mix worker .* is not running/);
  await expect(runnerOver({ alive: false })()).rejects.toThrow('No process of scan-workers is running');
});
