export { borrowServers } from './lifecycle';
export { MARIADB } from './servers/mariadb';
export { POSTGRESQL } from './servers/postgresql';
export { exclusively, isPortFree } from './sockets';
