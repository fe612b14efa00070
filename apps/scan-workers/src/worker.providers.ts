import { join } from 'node:path';
import type { InjectionToken, Provider } from '@nestjs/common';
import { connectorTypeNamed } from '@thetis/connectors';
import { CATALOG_SERVICE, type CatalogService, WORKER_SERVICE, type WorkerRole } from '@thetis/contracts';
import { Engine, SpoolDirectory } from '@thetis/engine';
import { FileCache } from '@thetis/file-cache';
import {
  CLUSTER,
  LIFECYCLE,
  type Lifecycle,
  LOGGER,
  type Logger,
  serve,
  SETTINGS,
  type Settings,
} from '@thetis/service-kit';
import { ConnectorPool } from './connector-pool';
import { ColumnarFiles } from './files/columnar-files';
import { FileLister } from './files/file-lister';
import { cachePath, FILE_CACHE_HANDLER, openFileCache } from './open-file-cache';
import { passingRows } from './passing-rows';
import { ScanMeasurer } from './scan-measurer';
import { ScanReader } from './scan-reader';
import { Sources } from './sources';
import { LakeReader } from './splits/lake-reader';
import { SplitReader } from './splits/split-reader';
import { Worker } from './worker';

const SWEEP_EVERY_MS = 10_000;

export const ENGINE = Symbol('Engine');
export const SPOOLS = Symbol('SpoolDirectory');

const spoolPath = ({ dataDir }: Settings): string => join(dataDir, 'spool');

async function openEngine(role: WorkerRole, settings: Settings, lifecycle: Lifecycle): Promise<Engine> {
  const engine = await Engine.open({
    databaseFile: role === 'mix' ? join(settings.dataDir, 'store.duckdb') : undefined,
    spillDirectory: join(settings.dataDir, 'spill'),
    spoolDirectory: spoolPath(settings),
    cacheDirectory: cachePath(settings),
    memoryLimitBytes: settings.memoryLimitBytes,
  });
  lifecycle.onClose(() => engine.close());
  return engine;
}

function openConnectors(
  catalogs: CatalogService,
  log: Logger,
  lifecycle: Lifecycle,
  settings: Settings,
  engine: Engine,
  spools: SpoolDirectory,
): ConnectorPool {
  const pool = new ConnectorPool(catalogs, connectorTypeNamed, log, {
    settings,
    passingRows: (trial, signal) => passingRows(engine, spools, trial, signal),
  });
  const sweeper = setInterval(() => {
    pool
      .sweep({ queryId: 'connector-sweep', signal: AbortSignal.timeout(SWEEP_EVERY_MS) })
      .catch((error: unknown) => log.warn({ err: error }, 'Could not look for dropped catalogs'));
  }, SWEEP_EVERY_MS).unref();
  lifecycle.onClose(() => {
    clearInterval(sweeper);
    return pool.close();
  });
  return pool;
}

function instanceOf(Class: new (...parts: never[]) => object, inject: InjectionToken[]): Provider {
  return { provide: Class, inject, useFactory: (...parts: never[]) => new Class(...parts) };
}

/** What every worker has. */
export const workerProviders = (role: WorkerRole): Provider[] => [
  { provide: ENGINE, inject: [SETTINGS, LIFECYCLE], useFactory: openEngine.bind(undefined, role) },
  {
    provide: SPOOLS,
    // After the engine, whose lock on a store shows that the old spool files are no one's.
    inject: [SETTINGS, ENGINE],
    useFactory: (settings: Settings) => SpoolDirectory.open(spoolPath(settings), settings.spoolQuotaBytes),
  },
  { provide: FileCache, inject: [SETTINGS, SPOOLS, LIFECYCLE], useFactory: openFileCache },
  ...FILE_CACHE_HANDLER,
  {
    provide: ConnectorPool,
    inject: [CATALOG_SERVICE, LOGGER, LIFECYCLE, SETTINGS, ENGINE, SPOOLS],
    useFactory: openConnectors,
  },
  instanceOf(Sources, [ConnectorPool, SETTINGS]),
  instanceOf(ColumnarFiles, [ENGINE, FileCache]),
  instanceOf(FileLister, [ENGINE, SPOOLS, SETTINGS, ColumnarFiles]),
  instanceOf(LakeReader, [ENGINE, FileCache]),
  instanceOf(SplitReader, [ENGINE, SPOOLS, Sources, LakeReader, ColumnarFiles, LOGGER]),
  instanceOf(ScanReader, [Sources, SplitReader, LakeReader, CLUSTER, LOGGER]),
  instanceOf(ScanMeasurer, [Sources]),
  instanceOf(Worker, [ENGINE, SPOOLS, ScanReader, SplitReader, FileLister, ScanMeasurer]),
  serve(WORKER_SERVICE, Worker),
];
