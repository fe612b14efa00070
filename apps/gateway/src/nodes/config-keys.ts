import { fixed, flag, fraction, integer, type VariableDefinition } from '../variables/definition';

/** Doris's names for settings of Thetis. */
export const DORIS_NAMES: ReadonlyMap<string, string> = new Map([
  ['catalog_trash_expire_second', 'recycle_bin_expiry'],
  ['dynamic_partition_check_interval_seconds', 'maintenance_interval'],
  ['meta_dir', 'data_dir'],
  ['qe_max_connection', 'max_connections'],
  ['query_port', 'mysql_port'],
  ['sys_log_level', 'log_level'],
]);

/** Doris keeps these on its master. They govern the internal store, so here they are the mix worker's. */
export const MASTER_ONLY: ReadonlySet<string> = new Set(['maintenance_interval', 'recycle_bin_expiry']);

/** Keys that steer tablets, replicas and caches of Doris's, and never change a result. */
const TUNING = {
  balance_load_score_threshold: fraction(0.1),
  balance_slot_num_per_path: integer(1),
  cache_enable_sql_mode: flag(true),
  cache_last_version_interval_second: integer(30),
  cache_result_max_data_size: integer(31_457_280),
  cache_result_max_row_count: integer(3000),
  disable_balance: flag(false),
  disable_colocate_balance: flag(false),
  disable_colocate_relocate: flag(false),
  disable_disk_balance: flag(false),
  disable_storage_medium_check: flag(false),
  disable_tablet_scheduler: flag(false),
  enable_round_robin_create_tablet: flag(true),
  max_balancing_tablets: integer(100),
  max_broker_concurrency: integer(10),
  max_clone_task_timeout_sec: integer(7200),
  max_create_table_timeout_second: integer(3600),
  max_routine_load_task_concurrent_num: integer(256),
  max_routine_load_task_num_per_be: integer(1024),
  max_running_txn_num_per_db: integer(10_000),
  max_scheduling_tablets: integer(2000),
  publish_version_timeout_second: integer(30),
  remote_fragment_exec_timeout_ms: integer(30_000),
  schedule_batch_size: integer(50),
  schedule_slot_num_per_hdd_path: integer(4),
  schedule_slot_num_per_ssd_path: integer(8),
  tablet_create_timeout_second: integer(2),
  tablet_repair_delay_factor_second: integer(60),
};

/** Scripts turn these on. They cannot be turned off. */
const ALWAYS_ON = [
  'dynamic_partition_enable',
  'enable_array_type',
  'enable_date_conversion',
  'enable_decimal_conversion',
  'enable_map_type',
  'enable_mtmv',
  'enable_struct_type',
];

export interface TuningKey extends VariableDefinition {
  readonly help: string;
}

export const TUNING_KEYS: ReadonlyMap<string, TuningKey> = new Map<string, TuningKey>([
  ...Object.entries(TUNING).map(([key, definition]) => [key, { ...definition, help: 'Has no effect' }] as const),
  ...ALWAYS_ON.map((key) => [key, { ...fixed(flag(true)), help: 'Always true' }] as const),
]);
