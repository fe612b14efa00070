import { setTimeout as sleep } from 'node:timers/promises';
import type { ThetisServer } from '../../support/thetis-server';

/** Far beyond any time limit that the fuzzed sessions have. */
const HANG_MS = 60_000;

export async function unlessHung<Result>(work: Promise<Result>, input: string) {
  const controller = new AbortController();
  const hung = sleep(HANG_MS, undefined, { signal: controller.signal }).then(() => {
    throw new Error(`No answer to: ${input.slice(0, 2000)}`);
  });
  return Promise.race([work, hung]).finally(() => controller.abort());
}

/** Gives what the server has logged as an error since the last call, in a few words. */
export function watchLog(server: ThetisServer) {
  let seen = 0;
  return () => {
    const fresh = server.output().slice(seen);
    seen += fresh.length;
    const line = fresh.split('\n').find((each) => each.includes('"err":'));
    return line?.slice(line.indexOf('"message":'), line.indexOf('"message":') + 260).replace(/\d+/g, 'N');
  };
}

export const TABLES = [
  'CREATE DATABASE d',
  'USE d',
  `CREATE TABLE t (k INT, n BIGINT, d DECIMAL(38, 10), f DOUBLE, s STRING, day DATE, at DATETIME(6), a ARRAY<INT>,
     m MAP<STRING, INT>, r STRUCT<x: INT>, j JSON, v VARIANT, ip IPV4)`,
  `INSERT INTO t VALUES
     (1, 2, 1.5, 0.25, 'abc', '2024-01-31', '2024-01-31 01:02:03.4', [1, 2], {'a': 1}, {1}, '{"a": [1]}', '{"a": 1}', '10.0.0.1'),
     (2, -9223372036854775808, -9999999999999999999999999999, 1e308, '', '0000-01-01', '9999-12-31 23:59:59.999999', [], {}, {NULL}, 'null', '1', '0.0.0.0'),
     (3, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL)`,
  `CREATE TABLE u (k INT, v INT) UNIQUE KEY (k)
     PARTITION BY RANGE (k) (PARTITION p1 VALUES LESS THAN (5), PARTITION p2 VALUES LESS THAN (10))`,
  'INSERT INTO u VALUES (1, 1), (2, NULL), (7, 3)',
];
