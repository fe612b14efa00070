import type { Server } from './server';
import { glue } from './servers/glue';
import { hdfs } from './servers/hdfs';
import { icebergRest } from './servers/iceberg-rest';
import { kafka } from './servers/kafka';
import { mariadb } from './servers/mariadb';
import { metastore } from './servers/metastore';
import { postgresql } from './servers/postgresql';
import { redis } from './servers/redis';
import { s3 } from './servers/s3';
import { s3Fast } from './servers/s3-fast';
import { spark } from './servers/spark';

export const SERVERS = {
  postgresql,
  mariadb,
  redis,
  kafka,
  hdfs,
  s3,
  's3-fast': s3Fast,
  glue,
  metastore: metastore(3),
  metastore2: metastore(2),
  metastore4: metastore(4),
  'iceberg-rest': icebergRest,
  spark,
} satisfies Record<string, Server>;

export type ServerName = keyof typeof SERVERS;

export const SERVER_NAMES = Object.keys(SERVERS) as ServerName[];
