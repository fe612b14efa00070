import { sqlConnectorType } from '@thetis/connector-sql';
import { MYSQL } from '@thetis/sql-writer';
import { sourceColumn } from './columns';
import { getTable, listDatabases, listTables } from './metadata';
import { tlsOf, URL_PARAMETERS } from './url-parameters';

const SYSTEM_DATABASES = ['information_schema', 'mysql', 'performance_schema', 'sys'];

export const MYSQL_CONNECTOR = sqlConnectorType({
  name: 'mysql',
  schemes: ['mysql', 'mariadb'],
  defaultPort: 3306,
  urlParameters: URL_PARAMETERS,
  connectTimeoutUnit: 1,
  tlsOf,
  specifiedDatabase: (url) => url.database,
  dialect: MYSQL,
  column: sourceColumn,
  isSystemDatabase: (name) => SYSTEM_DATABASES.includes(name),
  listDatabases,
  listTables,
  getTable,
  connect: async (...args) => (await import('./driver')).connect(...args),
  lacksTls: (error) => error instanceof Error && 'code' in error && error.code === 'HANDSHAKE_NO_SSL_SUPPORT',
});
