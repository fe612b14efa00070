import { ThetisError, unknownName, unsupported } from '@thetis/errors';
import type { Properties } from '@thetis/types';

/** They tune how Doris lays out and compacts its files. Thetis keeps and shows them. */
const TUNING = new Set([
  'bloom_filter_columns',
  'bloom_filter_fpp',
  'colocate_with',
  'compaction_policy',
  'compression',
  'disable_auto_compaction',
  'enable_duplicate_without_keys_by_default',
  'enable_mow_light_delete',
  'enable_single_replica_compaction',
  'enable_unique_key_merge_on_write',
  'estimate_partition_size',
  'file_cache_ttl_seconds',
  'group_commit_data_bytes',
  'group_commit_interval_ms',
  'in_memory',
  'inverted_index_storage_format',
  'light_schema_change',
  'min_load_replica_num',
  'replication_allocation',
  'replication_num',
  'row_store_columns',
  'row_store_page_size',
  'short_key',
  'skip_write_index_on_load',
  'storage_cooldown_time',
  'storage_format',
  'storage_medium',
  'storage_page_size',
  'storage_type',
  'store_row_column',
]);

/** Features that a property turns on. Turned off, they ask for nothing. */
const SWITCHES = new Set(['binlog.enable', 'dynamic_partition.enable', 'is_being_synced']);

const NOT_BUILT = /^(dynamic_partition\.|function_column\.|binlog\.|storage_policy$)/;

/** Refuses what Thetis would not honour, and gives the warnings for the rest. */
export function checkTableProperties(properties: Properties): string[] {
  const isOff = (name: string): boolean => properties[name]?.toLowerCase() === 'false';
  for (const name of Object.keys(properties)) {
    if (TUNING.has(name) || name.startsWith('time_series_compaction_')) continue;
    if (SWITCHES.has(name) ? isOff(name) : isOff(`${name.split('.')[0] ?? ''}.enable`)) continue;
    if (SWITCHES.has(name) || NOT_BUILT.test(name)) throw unsupported(`The table property '${name}'`);
    throw unknownName('invalid-argument', `Unknown table property '${name}'`, name, TUNING);
  }
  const copies = copiesAskedFor(properties);
  return copies > 1 ? [`The table asks for ${copies} replicas, but Thetis stores one copy`] : [];
}

function copiesAskedFor({ replication_num: count, replication_allocation: allocation }: Properties): number {
  const counts = allocation?.split(',').map((tag) => tag.split(':')[1]) ?? [count ?? '1'];
  const copies = counts.reduce((sum, text) => sum + Number(text), 0);
  if (Number.isInteger(copies) && copies >= 1) return copies;
  throw new ThetisError('invalid-argument', `'${allocation ?? count ?? ''}' is no valid number of replicas`);
}
