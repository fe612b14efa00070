import type { Provider } from '@nestjs/common';
import { CATALOG_SERVICE, STORE_SERVICE } from '@thetis/contracts';
import type { Engine, SpoolDirectory } from '@thetis/engine';
import { LIFECYCLE, LOGGER, serve, SETTINGS } from '@thetis/service-kit';
import { openStore } from '@thetis/store';
import { startMaintenance } from './maintenance-timer';
import { ScanReader } from './scan-reader';
import { ENGINE, SPOOLS } from './worker.providers';

const STORE = Symbol('Store');
const MAINTENANCE = Symbol('Maintenance');

/** What only the `mix` worker has. */
export const STORE_PROVIDERS: Provider[] = [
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
  serve(STORE_SERVICE, STORE),
];
