import type { Provider } from '@nestjs/common';
import {
  CATALOG_SERVICE,
  type CatalogService,
  ICEBERG_WRITE_SERVICE,
  type IcebergWriteService,
} from '@thetis/contracts';
import type { Engine, SpoolDirectory } from '@thetis/engine';
import { LOGGER, type Logger, serve, SETTINGS, type Settings } from '@thetis/service-kit';
import { ConnectorPool } from '../connector-pool';
import { ScanReader } from '../scan-reader';
import { ENGINE, SPOOLS } from '../worker.providers';

const HANDLER = Symbol('IcebergWriteService');

/** The code that writes is loaded by the first call. */
function onFirstUse(
  engine: Engine,
  spools: SpoolDirectory,
  scans: ScanReader,
  connectors: ConnectorPool,
  catalogs: CatalogService,
  { spoolQuotaBytes }: Settings,
  log: Logger,
): IcebergWriteService {
  let loaded: Promise<IcebergWriteService> | undefined;
  const service = (): Promise<IcebergWriteService> =>
    (loaded ??= import('./iceberg-write-service').then(({ icebergWriteService }) =>
      icebergWriteService({ engine, spools, scans, connectors, catalogs, spoolQuotaBytes, log }),
    ));
  return {
    findTarget: async (...call) => (await service()).findTarget(...call),
    insert: async (...call) => (await service()).insert(...call),
    createTable: async (...call) => (await service()).createTable(...call),
    dropTable: async (...call) => (await service()).dropTable(...call),
    createDatabase: async (...call) => (await service()).createDatabase(...call),
    dropDatabase: async (...call) => (await service()).dropDatabase(...call),
  };
}

export const ICEBERG_WRITE_PROVIDERS: Provider[] = [
  {
    provide: HANDLER,
    inject: [ENGINE, SPOOLS, ScanReader, ConnectorPool, CATALOG_SERVICE, SETTINGS, LOGGER],
    useFactory: onFirstUse,
  },
  serve(ICEBERG_WRITE_SERVICE, HANDLER),
];
