import { ROUTINE_LOAD_JOBS } from '../routine-load/listings';
import { userPrivileges } from '../show/accounts';
import { showProcesslist } from '../show/processlist';
import { showCharset, showCollation, showEngines, showVariables } from '../show/server';
import { COLUMNS } from './columns';
import { EMPTY_TABLES } from './empty-tables';
import { FILE_CACHE_STATISTICS } from './file-cache';
import {
  KEY_COLUMN_USAGE,
  PARTITIONS,
  STATISTICS,
  TABLE_CONSTRAINTS,
  TABLE_OPTIONS,
  TABLE_PROPERTIES,
} from './stored-tables';
import { shownAs, type SystemTable } from './system-table';
import { SCHEMATA, TABLES, VIEWS } from './tables';

const variables = (scope: 'session' | 'global'): SystemTable =>
  shownAs('VARIABLE_NAME VARIABLE_VALUE DEFAULT_VALUE CHANGED', (context) =>
    showVariables({ kind: 'variables', scope }, context),
  );

/** The tables of each catalog's `information_schema`. */
export const SYSTEM_TABLES: ReadonlyMap<string, SystemTable> = new Map(
  Object.entries({
    schemata: SCHEMATA,
    tables: TABLES,
    views: VIEWS,
    columns: COLUMNS,
    partitions: PARTITIONS,
    statistics: STATISTICS,
    table_constraints: TABLE_CONSTRAINTS,
    key_column_usage: KEY_COLUMN_USAGE,
    table_options: TABLE_OPTIONS,
    table_properties: TABLE_PROPERTIES,

    character_sets: shownAs('CHARACTER_SET_NAME DEFAULT_COLLATE_NAME DESCRIPTION MAXLEN:bigint', () => {
      const { columns, rows } = showCharset();
      return {
        columns,
        rows: rows.map(([name = null, about = null, collation = null, ...rest]) => [name, collation, about, ...rest]),
      };
    }),
    collations: shownAs(
      'COLLATION_NAME CHARACTER_SET_NAME ID:bigint IS_DEFAULT IS_COMPILED SORTLEN:bigint',
      showCollation,
    ),
    engines: shownAs('ENGINE SUPPORT COMMENT TRANSACTIONS XA SAVEPOINTS', showEngines),
    session_variables: variables('session'),
    global_variables: variables('global'),
    processlist: shownAs(
      `CURRENT_CONNECTED ID:bigint USER HOST LOGIN_TIME:datetime CATALOG DB COMMAND TIME:int STATE QUERY_ID INFO
        FE CLOUD_CLUSTER`,
      (context) => showProcesslist({ kind: 'processlist', full: true }, context),
    ),
    file_cache_statistics: FILE_CACHE_STATISTICS,
    routine_load_jobs: ROUTINE_LOAD_JOBS,
    user_privileges: shownAs('GRANTEE TABLE_CATALOG PRIVILEGE_TYPE IS_GRANTABLE', userPrivileges),

    ...EMPTY_TABLES,
  }),
);
