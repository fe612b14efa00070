import { setTimeout as sleep } from 'node:timers/promises';
import type { ConnectorHost } from '@thetis/connector-api';
import type { EventLog } from '@thetis/metastore';
import type { EventSettings } from './hive-properties';

/** They change nothing that is kept of a table that we read. */
const IRRELEVANT = /TXN|WRITE_ID|FUNCTION|COL_STAT|COMPACTION/;

type Watcher = Required<Pick<ConnectorHost, 'changed' | 'warn'>>;

/** Gives the id up to which the events have been acted on. */
async function catchUp(
  log: EventLog,
  seen: bigint | undefined,
  batchSize: number,
  { changed }: Watcher,
  signal: AbortSignal,
): Promise<bigint> {
  const last = await log.lastId(signal);
  let id = seen;
  while (id !== undefined && id < last) {
    const before = id;
    for (const event of await log.after(id, batchSize, signal)) {
      if (event.id > id + 1n) break;
      if (!IRRELEVANT.test(event.type)) changed(event.database?.toLowerCase(), event.table?.toLowerCase());
      id = event.id;
    }
    if (id <= before) id = undefined;
    else if (id >= last) return id;
  }
  // The watch has only begun, events have expired unseen, or the metastore was restored from a backup.
  if (id !== last) changed();
  return last;
}

/** Tells of each change in the metastore, until the signal is aborted. */
export async function watchEvents(
  log: EventLog,
  { intervalMs, batchSize }: EventSettings,
  watcher: Watcher,
  signal: AbortSignal,
): Promise<void> {
  let seen: bigint | undefined;
  let isFailing = false;
  do {
    try {
      seen = await catchUp(log, seen, batchSize, watcher, signal);
      isFailing = false;
    } catch (error) {
      if (!isFailing && !signal.aborted) watcher.warn(error, "Could not read the metastore's events");
      isFailing = true;
    }
  } while (await sleep(intervalMs, true, { signal, ref: false }).catch(() => false));
}
