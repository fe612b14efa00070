import { hostname } from 'node:os';
import { unknownName } from '@thetis/errors';
import { MAX_PACKET_BYTES, SERVER_VERSION } from '@thetis/mysql-protocol';
import { PROCESS_TIME_ZONE } from '@thetis/types';
import { characterSet, collation, resultCharacterSet } from './character-set';
import {
  choice,
  fixed,
  flag,
  integer,
  MAX_BIGINT,
  MAX_INT,
  readOnly,
  text,
  upperLimit,
  type VariableDefinition,
} from './definition';
import { parseLocale } from './locale';
import { sqlMode } from './sql-mode';
import { parseTimeZone } from './time-zone';
import { TUNING_VARIABLES } from './tuning-variables';

const seconds = (initial: number): VariableDefinition => integer(initial, 1, MAX_INT);

const SYSTEM_VARIABLES = {
  autocommit: flag(true),
  block_encryption_mode: text(''),
  cte_max_recursion_depth: integer(100, 0, MAX_INT),
  // It only permits AGG_STATE, which is refused where it is used.
  enable_agg_state: flag(false),
  enable_auto_create_when_overwrite: flag(false),
  // Doris has both, and its cache is off until it is asked for.
  enable_file_cache: flag(true),
  disable_file_cache: flag(false),
  enable_materialized_view_rewrite: flag(true),
  enable_pushdown: flag(true),
  enable_unique_key_partial_update: flag(false),
  // Off, Doris drops the rows that do not fit. Here they still fail the statement, so that none is lost unseen.
  enable_insert_strict: flag(true),
  analyze_timeout: integer(43_200, -1, MAX_INT),
  fetch_all_fe_for_system_table: flag(true),
  // In every mode a write is on disk before its reply, and small ones share a commit.
  group_commit: choice('off_mode', 'sync_mode', 'async_mode'),
  iceberg_partition_overwrite_mode: choice('dynamic', 'static'),
  insert_timeout: seconds(14_400),
  lc_time_names: text('en_US', parseLocale),
  max_allowed_packet: integer(MAX_PACKET_BYTES, 1024, MAX_PACKET_BYTES),
  max_execution_time: integer(0, 0, MAX_INT),
  partial_update_new_key_behavior: choice('APPEND', 'ERROR'),
  query_timeout: seconds(900),
  show_all_fe_connection: flag(true),
  sql_select_limit: upperLimit(MAX_BIGINT),
  time_zone: text(PROCESS_TIME_ZONE, parseTimeZone),
  transaction_read_only: flag(false),
  wait_timeout: seconds(28_800),

  // Other values would change results.
  allow_partition_column_nullable: fixed(flag(true)),
  auto_increment_increment: fixed(integer(1)),
  auto_increment_offset: fixed(integer(1)),
  character_set_client: characterSet,
  character_set_connection: characterSet,
  character_set_database: characterSet,
  character_set_results: resultCharacterSet,
  character_set_server: characterSet,
  check_overflow_for_decimal: fixed(flag(true)),
  collation_connection: collation,
  collation_database: collation,
  collation_server: collation,
  decimal_overflow_scale: fixed(integer(6)),
  default_order_by_limit: fixed(integer(-1, -1)),
  default_week_format: fixed(integer(0)),
  describe_extend_variant_column: fixed(flag(false)),
  div_precision_increment: fixed(integer(4)),
  dry_run_query: fixed(flag(false)),
  enable_decimal256: fixed(flag(false)),
  enable_extended_regex: fixed(flag(false)),
  enable_strict_cast: fixed(flag(false)),
  enable_unicode_name_support: fixed(flag(true)),
  enable_variant_flatten_nested: fixed(flag(false)),
  group_by_and_having_use_alias_first: fixed(flag(false)),
  hive_orc_use_column_names: fixed(flag(true)),
  hive_parquet_use_column_names: fixed(flag(true)),
  return_object_data_as_binary: fixed(flag(false)),
  serde_dialect: fixed(text('doris', (value) => value.toLowerCase())),
  show_column_comment_in_describe: fixed(flag(false)),
  show_hidden_columns: fixed(flag(false)),
  skip_delete_bitmap: fixed(flag(false)),
  skip_delete_predicate: fixed(flag(false)),
  skip_delete_sign: fixed(flag(false)),
  skip_storage_engine_merge: fixed(flag(false)),
  sql_auto_is_null: fixed(flag(false)),
  sql_big_selects: fixed(flag(true)),
  sql_dialect: fixed(text('doris', (value) => value.toLowerCase())),
  sql_mode: sqlMode,
  sql_quote_show_create: fixed(flag(true)),
  sql_safe_updates: fixed(flag(false)),

  // Drivers and dump files read or set these. They govern nothing that Thetis has.
  default_storage_engine: text('olap'),
  default_tmp_storage_engine: text('olap'),
  event_scheduler: choice('OFF', 'ON'),
  explicit_defaults_for_timestamp: flag(true),
  foreign_key_checks: flag(true),
  group_concat_max_len: upperLimit(MAX_INT - 1, 4),
  information_schema_stats_expiry: integer(0),
  innodb_lock_wait_timeout: seconds(50),
  innodb_strict_mode: flag(true),
  interactive_timeout: seconds(3600),
  lc_messages: text('en_US'),
  lock_wait_timeout: seconds(31_536_000),
  net_buffer_length: integer(16_384),
  net_read_timeout: integer(600),
  net_write_timeout: integer(600),
  profiling: flag(false),
  query_cache_size: integer(0),
  query_cache_type: choice('OFF', 'ON', 'DEMAND', '0', '1', '2'),
  session_track_gtids: text('OFF'),
  session_track_schema: flag(false),
  session_track_state_change: flag(false),
  session_track_system_variables: text(''),
  session_track_transaction_info: text('OFF'),
  sql_log_bin: flag(false),
  sql_notes: flag(true),
  sql_warnings: flag(false),
  storage_engine: text('olap'),
  transaction_isolation: choice('REPEATABLE-READ', 'READ-UNCOMMITTED', 'READ-COMMITTED', 'SERIALIZABLE'),
  unique_checks: flag(true),

  character_set_filesystem: readOnly(text('binary')),
  character_set_system: readOnly(characterSet),
  default_authentication_plugin: readOnly(text('mysql_native_password')),
  error_count: readOnly(integer(0)),
  gtid_mode: readOnly(text('OFF')),
  have_openssl: readOnly(text('DISABLED')),
  have_query_cache: readOnly(text('NO')),
  have_ssl: readOnly(text('DISABLED')),
  hostname: readOnly(text(hostname())),
  init_connect: readOnly(text('')),
  innodb_read_only: readOnly(flag(false)),
  license: readOnly(text('Apache License, Version 2.0')),
  local_infile: readOnly(flag(true)),
  log_bin: readOnly(flag(false)),
  lower_case_file_system: readOnly(flag(false)),
  lower_case_table_names: readOnly(integer(0)),
  performance_schema: readOnly(flag(false)),
  port: readOnly(integer(0)),
  protocol_version: readOnly(integer(10)),
  read_only: readOnly(flag(false)),
  server_id: readOnly(integer(0)),
  super_read_only: readOnly(flag(false)),
  system_time_zone: readOnly(text(PROCESS_TIME_ZONE)),
  version: readOnly(text(SERVER_VERSION)),
  version_comment: readOnly(text('Thetis, compatible with Apache Doris')),
  version_compile_machine: readOnly(text(process.arch)),
  version_compile_os: readOnly(text(process.platform)),
  warning_count: readOnly(integer(0)),
} satisfies Record<string, VariableDefinition>;

/** No code reads a tuning variable, so its name can only come from `variableNamed`. */
type TuningName = string & { readonly tuning: true };

export type VariableName = keyof typeof SYSTEM_VARIABLES | TuningName;

const DEFINITIONS: ReadonlyMap<string, VariableDefinition> = new Map([
  ...TUNING_VARIABLES,
  ...Object.entries(SYSTEM_VARIABLES),
]);

const OLDER_NAMES: ReadonlyMap<string, VariableName> = new Map([
  ['tx_isolation', 'transaction_isolation'],
  ['tx_read_only', 'transaction_read_only'],
]);

/** Every spelling that SHOW VARIABLES lists, in its order. */
export const VARIABLE_NAMES: readonly string[] = [...DEFINITIONS.keys(), ...OLDER_NAMES.keys()].sort();

export function isVariableName(name: string): name is VariableName {
  return DEFINITIONS.has(name);
}

export const SETTABLE_VARIABLES: readonly VariableName[] = [...DEFINITIONS.keys()]
  .filter(isVariableName)
  .filter((name) => definitionOf(name).scope === 'session');

/** `spelling` is in lower case. Doris lets `experimental_` stand before a name. */
export function variableNamed(spelling: string): VariableName {
  const name = OLDER_NAMES.get(spelling) ?? spelling.replace(/^experimental_/, '');
  if (isVariableName(name)) return name;
  throw unknownName('unknown-variable', `Unknown system variable '${spelling}'`, spelling, VARIABLE_NAMES);
}

export function definitionOf(name: VariableName): VariableDefinition {
  const definition = DEFINITIONS.get(name);
  if (!definition) throw new Error(`Variable '${name}' has no definition`);
  return definition;
}
