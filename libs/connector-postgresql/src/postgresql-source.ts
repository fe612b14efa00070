import { sqlConnectorType } from '@thetis/connector-sql';
import { messageOf } from '@thetis/errors';
import { POSTGRESQL } from '@thetis/sql-writer';
import { BLOCK_RANGES } from './block-ranges';
import { sourceColumn } from './columns';
import { getTable, listDatabases, listTables } from './metadata';
import { specifiedDatabase, tlsOf, URL_PARAMETERS } from './url-parameters';

export const POSTGRESQL_CONNECTOR = sqlConnectorType({
  name: 'postgresql',
  schemes: ['postgresql'],
  defaultPort: 5432,
  urlParameters: URL_PARAMETERS,
  connectTimeoutUnit: 1000,
  tlsOf,
  specifiedDatabase,
  dialect: POSTGRESQL,
  column: sourceColumn,
  slicer: BLOCK_RANGES,
  isSystemDatabase: (name) => name === 'information_schema' || name.startsWith('pg_'),
  listDatabases,
  listTables,
  getTable,
  connect: async (...args) => (await import('./driver')).connect(...args),
  lacksTls: (error) => messageOf(error).includes('does not support SSL'),
});
