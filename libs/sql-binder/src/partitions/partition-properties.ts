import { unknownName, unsupported } from '@thetis/errors';
import type { Properties } from '@thetis/types';

/** They say where Doris keeps a partition's files. Thetis keeps and shows them. */
const TUNING = ['in_memory', 'replication_allocation', 'replication_num', 'storage_cooldown_time', 'storage_medium'];

/** Features that are not built, each with the value that asks for nothing. */
const DEFAULTS = new Map([
  ['mutable', 'true'],
  ['storage_policy', ''],
]);

export function checkedPartitionProperties(properties: Properties): Properties {
  for (const [name, value] of Object.entries(properties)) {
    if (TUNING.includes(name) || DEFAULTS.get(name) === value.toLowerCase()) continue;
    if (DEFAULTS.has(name)) throw unsupported(`The partition property '${name}'`);
    throw unknownName('invalid-argument', `Unknown partition property '${name}'`, name, TUNING);
  }
  return Object.fromEntries(Object.entries(properties).filter(([name]) => TUNING.includes(name)));
}
