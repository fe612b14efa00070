import type { Provider } from '@nestjs/common';
import { NODE_SERVICE } from '@thetis/contracts';
import { LIFECYCLE, type Lifecycle, LOGGER, type Logger, serve, SETTINGS, type Settings } from '@thetis/service-kit';
import { METADATA_DATABASE, type MetadataDatabase } from '../metadata/schema';
import { NodeRecords } from './node-records';
import { NodeWatch, TICK_MS } from './node-watch';
import { Registry } from './registry';
import { Roster } from './roster';

function openRegistry(database: MetadataDatabase, settings: Settings, lifecycle: Lifecycle, log: Logger): Registry {
  const records = new NodeRecords(database);
  const roster = new Roster(records);
  const watch = new NodeWatch(roster, log);
  // A registry that is stopping hears no heartbeats, and must not take that for deaths.
  const timer = setInterval(() => lifecycle.state === 'ready' && void watch.tick(), TICK_MS).unref();
  lifecycle.onClose(async () => {
    clearInterval(timer);
    // What is not saved is found out again after the start.
    if (roster.loaded) await roster.exclusively(() => roster.saveChanges()).catch(() => undefined);
  });
  return new Registry(roster, records, settings.metadataUrl === undefined, log);
}

export const NODE_PROVIDERS: Provider[] = [
  { provide: Registry, inject: [METADATA_DATABASE, SETTINGS, LIFECYCLE, LOGGER], useFactory: openRegistry },
  serve(NODE_SERVICE, Registry),
];
