import { setTimeout as sleep } from 'node:timers/promises';
import type { CatalogService } from '@thetis/contracts';
import type { Lifecycle, Logger, Settings } from '@thetis/service-kit';
import type { Store } from '@thetis/store';
import { PROCESS_TIME_ZONE } from '@thetis/types';

/** The services that a run asks are there by then. */
const FIRST_RUN_MS = 1000;

/** Runs the store's maintenance soon after the start, and then at each interval. Runs never overlap. */
export function startMaintenance(
  store: Store,
  catalogs: CatalogService,
  settings: Settings,
  log: Logger,
  lifecycle: Lifecycle,
): void {
  const controller = new AbortController();
  const { signal } = controller;
  const onError = (error: unknown, name?: string): void => {
    if (!signal.aborted) log.warn({ err: error, name }, 'Maintenance failed, and will be tried again');
  };
  const run = async (): Promise<void> => {
    const globals = await catalogs.getGlobalVariables({}, { queryId: 'maintenance', signal });
    const clock = { now: Date.now() * 1000, timeZone: globals['time_zone'] ?? PROCESS_TIME_ZONE };
    await store.maintain({ clock, recycleBinExpiryMs: settings.recycleBinExpirySeconds * 1000, signal, onError });
  };
  const loop = async (): Promise<void> => {
    for (let pause = FIRST_RUN_MS; !signal.aborted; pause = settings.maintenanceIntervalSeconds * 1000) {
      await sleep(pause, undefined, { signal, ref: false }).then(run).catch(onError);
    }
  };
  const looping = loop();
  lifecycle.onClose(() => {
    controller.abort();
    return looping;
  });
}
