import { ThetisError } from '@thetis/errors';
import type { Properties } from '@thetis/types';

/** Doris's older property for each of its caches that can hold something stale. */
const OLDER_NAMES: ReadonlyMap<string, string> = new Map([
  ['hive.schema', 'schema.cache.ttl-second'],
  ['iceberg.schema', 'schema.cache.ttl-second'],
  ['hive.table', 'schema.cache.ttl-second'],
  ['iceberg.table', 'iceberg.table.meta.cache.ttl-second'],
  ['iceberg.snapshot', 'iceberg.snapshot.meta.cache.ttl-second'],
  ['hive.partition', 'partition.cache.ttl-second'],
  ['hive.partition_values', 'partition.cache.ttl-second'],
  ['hive.partition-values', 'partition.cache.ttl-second'],
  ['hive.partition_names', 'partition.cache.ttl-second'],
  ['hive.file', 'file.meta.cache.ttl-second'],
]);

const UNIFIED = /^meta\.cache\.(.+)\.(enable|ttl-second|capacity)$/;
/** Limits of memory, and the caches of what never changes or is not kept here. */
const TUNING = /^meta\.cache\.((.+\.)?max-weight|(iceberg\.(manifest|view)|hive\.column_stats)\.[\w-]+)$/;

export function invalidOption(name: string, expected: string, value: string): ThetisError {
  return new ThetisError('invalid-argument', `Property '${name}' must be ${expected}, not '${value}'`);
}

export function flagOf(name: string, value: string): boolean {
  if (!/^(true|false)$/i.test(value)) throw invalidOption(name, 'true or false', value);
  return value.toLowerCase() === 'true';
}

export function lifetimeOf(name: string, value: string): number {
  if (!/^(-1|\d{1,9})$/.test(value)) throw invalidOption(name, 'a whole number of seconds, or -1', value);
  return value === '-1' ? Infinity : Number(value);
}

function secondsBy(setting: string | undefined, name: string, value: string): number {
  if (setting === 'ttl-second') return lifetimeOf(name, value);
  if (setting === 'enable') return flagOf(name, value) ? Infinity : 0;
  if (!/^\d{1,18}$/.test(value)) throw invalidOption(name, 'a whole number', value);
  return Number(value) === 0 ? 0 : Infinity;
}

/** Turns each `meta.cache.ENGINE.ENTRY.*` into the older property for that cache. The shortest lifetime counts. */
export function withOlderCacheNames(properties: Properties): Properties {
  const older = new Map(Object.entries(properties).filter(([name]) => !TUNING.test(name)));
  for (const [name, value] of Object.entries(properties)) {
    const [, entry = '', setting] = UNIFIED.exec(name) ?? [];
    const olderName = OLDER_NAMES.get(entry);
    if (olderName === undefined) continue;
    const seconds = Math.min(secondsBy(setting, name, value), lifetimeOf(olderName, older.get(olderName) ?? '-1'));
    older.delete(name);
    older.set(olderName, String(seconds === Infinity ? -1 : seconds));
  }
  return Object.fromEntries(older);
}
