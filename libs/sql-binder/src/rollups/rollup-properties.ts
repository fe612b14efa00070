import { unknownName } from '@thetis/errors';
import type { Properties } from '@thetis/types';

/** They tune how Doris builds and lays out a rollup. Thetis keeps and shows them. */
const TUNING = ['bloom_filter_columns', 'replication_num', 'short_key', 'storage_format', 'storage_type', 'timeout'];

export function checkRollupProperties(properties: Properties): void {
  const unknown = Object.keys(properties).find((name) => !TUNING.includes(name));
  if (unknown === undefined) return;
  throw unknownName('invalid-argument', `Unknown rollup property '${unknown}'`, unknown, TUNING);
}
