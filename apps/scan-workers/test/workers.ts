import { mkdtemp, readdir, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Connector, LakeSource } from '@thetis/connector-api';
import type { NodeInfo, Plan, WorkerService } from '@thetis/contracts';
import { Engine, SpoolDirectory } from '@thetis/engine';
import { FileCache } from '@thetis/file-cache';
import type { Table } from '@thetis/types';
import { ColumnarFiles } from '../src/files/columnar-files';
import { FileLister } from '../src/files/file-lister';
import { ScanReader } from '../src/scan-reader';
import type { WorkerDirectory } from '../src/splits/crew';
import { LakeReader } from '../src/splits/lake-reader';
import { SplitReader } from '../src/splits/split-reader';
import { Worker } from '../src/worker';

export interface Setup {
  readonly count?: number;
  /** The source, as the worker with this id sees it. */
  connector(id: number): Pick<Connector, 'splits' | 'read'> | LakeSource;
  /** Stands between the coordinator and another worker. */
  wire?(id: number, worker: WorkerService): Pick<WorkerService, 'readSplit'>;
  node?(id: number): Partial<NodeInfo>;
  catalogVersion?(id: number): string;
}

const log = { debug() {}, info() {}, warn() {} };

/** Workers in one process, over one real engine and spool. The first coordinates. */
export async function openWorkers({ spoolBytes = 1 << 30, cacheBytes = 1 << 30 } = {}) {
  const directory = await mkdtemp(join(tmpdir(), 'thetis-worker-'));
  const spoolDirectory = join(directory, 'spool');
  const cacheDirectory = join(directory, 'cache');
  const engine = await Engine.open({ spillDirectory: join(directory, 'spill'), spoolDirectory, cacheDirectory });
  const spools = await SpoolDirectory.open(spoolDirectory, spoolBytes);
  const cache = new FileCache({ folder: cacheDirectory, sizeBytes: cacheBytes, overflow: spools });
  const lakes = new LakeReader(engine, cache);
  const columnar = new ColumnarFiles(engine, cache);

  function execute(plan: Plan, setup: Setup, signal = new AbortController().signal) {
    const ids = Array.from({ length: setup.count ?? 1 }, (_, id) => id);
    const nodeOf = (id: number) =>
      ({
        id,
        key: `node ${id}`,
        services: ['scan-workers'],
        alive: true,
        draining: false,
        ...setup.node?.(id),
      }) as NodeInfo;
    const workers: Worker[] = ids.map((id) => {
      const version = setup.catalogVersion?.(id) ?? '1.1';
      const connectors = {
        lease: async () => ({ connector: setup.connector(id) as Connector, version, release() {} }),
        describeAgain: async (table: Table) => table,
      };
      const cluster = {
        self: async () => nodeOf(id),
        nodes: () => ids.map(nodeOf),
        client: (_: string, node: NodeInfo) => setup.wire?.(node.id, workers[node.id]!) ?? workers[node.id],
      } as unknown as WorkerDirectory;
      const splits = new SplitReader(engine, spools, connectors, lakes, columnar, log);
      const scans = new ScanReader(connectors, splits, lakes, cluster, log);
      return new Worker(engine, spools, scans, splits, new FileLister(engine, spools, {}, columnar));
    });
    return workers[0]!.execute(plan, { queryId: 'test', signal });
  }

  return {
    engine,
    spools,
    cache,
    execute,
    spoolFiles: () => readdir(spoolDirectory),
    async close() {
      engine.close();
      await cache.close();
      await rm(directory, { recursive: true });
    },
  };
}
