import { ThetisError, unknownName, unsupported } from '@thetis/errors';
import type { TableDefinition } from '@thetis/schema';
import type { Properties } from '@thetis/types';
import { sameName } from '../bind-context';
import { isDynamicPartitionProperty } from '../partitions';
import { columnNamed } from './columns';

export const WITHOUT_KEYS = 'enable_duplicate_without_keys_by_default';

/** Where the ids of CLUSTER BY's columns are kept. No statement can set a property of this name. */
export const CLUSTER_BY = 'cluster by';

const COLUMN_LISTS = ['bloom_filter_columns', 'row_store_columns'];

/** They tune how Doris lays out and compacts its files. Thetis keeps and shows them. */
const TUNING = new Set([
  ...COLUMN_LISTS,
  WITHOUT_KEYS,
  'auto_analyze_policy',
  'bloom_filter_fpp',
  'colocate_with',
  'compaction_policy',
  'compression',
  'data_sort.col_num',
  'data_sort.sort_type',
  'disable_auto_compaction',
  'enable_mow_light_delete',
  'enable_single_replica_compaction',
  'enable_unique_key_merge_on_write',
  'enable_unique_key_skip_bitmap_column',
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
  'row_store_page_size',
  'short_key',
  'skip_write_index_on_load',
  'storage_cooldown_time',
  'storage_dict_page_size',
  'storage_format',
  'storage_medium',
  'storage_page_size',
  'storage_type',
  'store_row_column',
  'variant_enable_flatten_nested',
]);

/** Features that a property turns on. Turned off, they ask for nothing. */
const SWITCHES = new Set(['binlog.enable', 'is_being_synced']);

const NOT_BUILT =
  /^(function_column\.|sequence_mapping\.|binlog\.|partition\.|storage_(policy|vault_\w+)$|tde_algorithm$)/;

/** Adds to the table's properties, and refuses those that Thetis would not honour. */
export function setProperties(definition: TableDefinition, given: Properties): TableDefinition {
  const properties = { ...definition.properties, ...given };
  const isOff = (name: string): boolean => properties[name]?.toLowerCase() === 'false';
  for (const [name, value] of Object.entries(given)) {
    if (COLUMN_LISTS.includes(name)) for (const column of namesIn(value)) columnNamed(definition, column, name);
    if (TUNING.has(name) || name.startsWith('time_series_compaction_') || isDynamicPartitionProperty(name)) continue;
    if (SWITCHES.has(name) ? isOff(name) : name.startsWith('binlog.') && isOff('binlog.enable')) continue;
    if (SWITCHES.has(name) || NOT_BUILT.test(name)) throw unsupported(`The table property '${name}'`);
    throw unknownName('invalid-argument', `Unknown table property '${name}'`, name, TUNING);
  }
  return { ...definition, properties };
}

export function propertiesWhere(properties: Properties, keep: (name: string) => boolean): Properties {
  return Object.fromEntries(Object.entries(properties).filter(([name]) => keep(name)));
}

function namesIn(list: string): string[] {
  return list
    .split(',')
    .map((name) => name.trim())
    .filter(Boolean);
}

/** Follows a column in the properties that list columns. With no new name, it was dropped. */
export function followColumn(properties: Properties, from: string, to?: string): Properties {
  const follow = (list: string): string =>
    namesIn(list)
      .flatMap((name) => (sameName(name, from) ? (to ?? []) : name))
      .join(',');
  return Object.fromEntries(
    Object.entries(properties).map(([name, value]) => [name, COLUMN_LISTS.includes(name) ? follow(value) : value]),
  );
}

export function clusterColumns({ properties }: TableDefinition): number[] {
  return namesIn(properties[CLUSTER_BY] ?? '').map(Number);
}

export function replicaWarnings({ replication_num: count, replication_allocation: allocation }: Properties): string[] {
  const counts = allocation?.split(',').map((tag) => tag.split(':')[1]) ?? [count ?? '1'];
  const copies = counts.reduce((sum, text) => sum + Number(text), 0);
  if (!Number.isInteger(copies) || copies < 1) {
    throw new ThetisError('invalid-argument', `'${allocation ?? count ?? ''}' is no valid number of replicas`);
  }
  return copies > 1 ? [`The table asks for ${copies} replicas, but Thetis stores one copy`] : [];
}
