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
  type VariableDefinition,
} from './definition';
import { sqlMode } from './sql-mode';
import { parseTimeZone } from './time-zone';
import { TUNING_VARIABLES } from './tuning-variables';

const seconds = (initial: number): VariableDefinition => integer(initial, 1, MAX_INT);

const SYSTEM_VARIABLES = {
  autocommit: flag(true),
  block_encryption_mode: text(''),
  cte_max_recursion_depth: integer(100, 0, MAX_INT),
  enable_auto_create_when_overwrite: flag(false),
  enable_materialized_view_rewrite: flag(true),
  enable_pushdown: flag(true),
  enable_unique_key_partial_update: flag(false),
  // Off, Doris drops the rows that do not fit. Here they still fail the statement, so that none is lost unseen.
  enable_insert_strict: flag(true),
  insert_timeout: seconds(14_400),
  max_allowed_packet: integer(MAX_PACKET_BYTES, 1024, MAX_PACKET_BYTES),
  max_execution_time: integer(0, 0, MAX_INT),
  partial_update_new_key_behavior: choice('APPEND', 'ERROR'),
  query_timeout: seconds(900),
  sql_select_limit: integer(MAX_BIGINT),
  time_zone: text(PROCESS_TIME_ZONE, parseTimeZone),
  transaction_read_only: flag(false),
  wait_timeout: seconds(28_800),

  // Other values would change results.
  auto_increment_increment: fixed(integer(1)),
  character_set_client: characterSet,
  character_set_connection: characterSet,
  character_set_database: characterSet,
  character_set_results: resultCharacterSet,
  character_set_server: characterSet,
  collation_connection: collation,
  collation_database: collation,
  collation_server: collation,
  div_precision_increment: fixed(integer(4)),
  enable_decimal256: fixed(flag(false)),
  enable_strict_cast: fixed(flag(false)),
  group_commit: fixed(choice('off_mode', 'sync_mode', 'async_mode')),
  show_hidden_columns: fixed(flag(false)),
  sql_auto_is_null: fixed(flag(false)),
  sql_mode: sqlMode,
  sql_quote_show_create: fixed(flag(true)),
  sql_safe_updates: fixed(flag(false)),

  // Drivers and dump files read or set these. They govern nothing that Thetis has.
  foreign_key_checks: flag(true),
  interactive_timeout: seconds(3600),
  net_buffer_length: integer(16_384),
  net_read_timeout: integer(600),
  net_write_timeout: integer(600),
  query_cache_size: integer(0),
  query_cache_type: choice('OFF', 'ON', 'DEMAND', '0', '1', '2'),
  session_track_schema: flag(false),
  session_track_system_variables: text(''),
  sql_notes: flag(true),
  transaction_isolation: choice('REPEATABLE-READ', 'READ-UNCOMMITTED', 'READ-COMMITTED', 'SERIALIZABLE'),
  unique_checks: flag(true),

  character_set_system: readOnly(characterSet),
  have_query_cache: readOnly(text('NO')),
  init_connect: readOnly(text('')),
  license: readOnly(text('Apache License, Version 2.0')),
  lower_case_table_names: readOnly(integer(0)),
  performance_schema: readOnly(flag(false)),
  protocol_version: readOnly(integer(10)),
  read_only: readOnly(flag(false)),
  system_time_zone: readOnly(text(PROCESS_TIME_ZONE)),
  version: readOnly(text(SERVER_VERSION)),
  version_comment: readOnly(text('Thetis, compatible with Apache Doris')),

  ...TUNING_VARIABLES,
} satisfies Record<string, VariableDefinition>;

export type VariableName = keyof typeof SYSTEM_VARIABLES;

const OLDER_NAMES: ReadonlyMap<string, VariableName> = new Map([
  ['tx_isolation', 'transaction_isolation'],
  ['tx_read_only', 'transaction_read_only'],
]);

/** Every spelling that SHOW VARIABLES lists, in its order. */
export const VARIABLE_NAMES: readonly string[] = [...Object.keys(SYSTEM_VARIABLES), ...OLDER_NAMES.keys()].sort();

export function isVariableName(name: string): name is VariableName {
  return Object.hasOwn(SYSTEM_VARIABLES, name);
}

export const SETTABLE_VARIABLES: readonly VariableName[] = Object.keys(SYSTEM_VARIABLES)
  .filter(isVariableName)
  .filter((name) => definitionOf(name).scope === 'session');

/** `spelling` is in lower case. Doris lets `experimental_` stand before a name. */
export function variableNamed(spelling: string): VariableName {
  const name = OLDER_NAMES.get(spelling) ?? spelling.replace(/^experimental_/, '');
  if (isVariableName(name)) return name;
  throw unknownName('unknown-variable', `Unknown system variable '${spelling}'`, spelling, VARIABLE_NAMES);
}

export function definitionOf(name: VariableName): VariableDefinition {
  return SYSTEM_VARIABLES[name];
}
