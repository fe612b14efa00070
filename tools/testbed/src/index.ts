export { borrowServers } from './lifecycle';
export { type ServerName } from './registry';
export { MARIADB } from './servers/mariadb';
export { POSTGRESQL } from './servers/postgresql';
export { type SqlServerAccess } from './sql-access';
