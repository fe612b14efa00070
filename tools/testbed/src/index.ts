export { borrowServers } from './lifecycle';
export { MARIADB } from './servers/mariadb';
export { POSTGRESQL } from './servers/postgresql';
export { askRedis, REDIS, type RedisAccess, redisAccess, redisCommand } from './servers/redis';
export { exclusively, isPortFree, reservePort } from './sockets';
export { cached, runToFill } from './cache';
export { DATA_VERSION, dataFolder, generatedData } from './generated-data';
export { pythonWith } from './python';
export { classPathWith } from './maven';
