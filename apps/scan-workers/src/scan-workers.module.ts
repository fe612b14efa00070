import { join } from 'node:path';
import { Module } from '@nestjs/common';
import { connectorTypeNamed } from '@thetis/connectors';
import { CATALOG_SERVICE, type CatalogService, STORE_SERVICE, WORKER_SERVICE } from '@thetis/contracts';
import { Engine, SpoolDirectory } from '@thetis/engine';
import { LIFECYCLE, type Lifecycle, LOGGER, type Logger, serve, SETTINGS, type Settings } from '@thetis/service-kit';
import { openStore } from '@thetis/store';
import { ConnectorPool } from './connector-pool';
import { startMaintenance } from './maintenance-timer';
import { ScanReader } from './scan-reader';
import { Worker } from './worker';

const SWEEP_EVERY_MS = 10_000;

const ENGINE = Symbol('Engine');
const SPOOLS = Symbol('SpoolDirectory');
const STORE = Symbol('Store');
const MAINTENANCE = Symbol('Maintenance');

const spoolPath = ({ dataDir }: Settings): string => join(dataDir, 'spool');

async function openEngine(settings: Settings, lifecycle: Lifecycle): Promise<Engine> {
  const engine = await Engine.open({
    databaseFile: join(settings.dataDir, 'store.duckdb'),
    spillDirectory: join(settings.dataDir, 'spill'),
    spoolDirectory: spoolPath(settings),
    memoryLimitBytes: settings.memoryLimitBytes,
  });
  lifecycle.onClose(() => engine.close());
  return engine;
}

function openScanReader(catalogs: CatalogService, log: Logger, lifecycle: Lifecycle): ScanReader {
  const pool = new ConnectorPool(catalogs, connectorTypeNamed, log);
  const sweeper = setInterval(() => {
    pool
      .sweep({ queryId: 'connector-sweep', signal: AbortSignal.timeout(SWEEP_EVERY_MS) })
      .catch((error: unknown) => log.warn({ err: error }, 'Could not look for dropped catalogs'));
  }, SWEEP_EVERY_MS).unref();
  lifecycle.onClose(() => {
    clearInterval(sweeper);
    return pool.close();
  });
  return new ScanReader(pool);
}

@Module({
  providers: [
    { provide: ENGINE, inject: [SETTINGS, LIFECYCLE], useFactory: openEngine },
    {
      provide: SPOOLS,
      // After the engine, whose lock on its file shows that the old spool files are no one's.
      inject: [SETTINGS, ENGINE],
      useFactory: (settings: Settings) => SpoolDirectory.open(spoolPath(settings), settings.spoolQuotaBytes),
    },
    { provide: ScanReader, inject: [CATALOG_SERVICE, LOGGER, LIFECYCLE], useFactory: openScanReader },
    {
      provide: Worker,
      inject: [ENGINE, SPOOLS, ScanReader],
      useFactory: (engine: Engine, spools: SpoolDirectory, scans: ScanReader) => new Worker(engine, spools, scans),
    },
    {
      provide: STORE,
      inject: [ENGINE, SPOOLS, ScanReader],
      useFactory: (engine: Engine, spools: SpoolDirectory, scans: ScanReader) =>
        openStore({ engine, spools, openScans: (plan, spool, context) => scans.open(plan, spool, context) }),
    },
    {
      provide: MAINTENANCE,
      inject: [STORE, CATALOG_SERVICE, SETTINGS, LOGGER, LIFECYCLE],
      useFactory: startMaintenance,
    },
    serve(WORKER_SERVICE, Worker),
    serve(STORE_SERVICE, STORE),
  ],
})
export class ScanWorkersModule {}
