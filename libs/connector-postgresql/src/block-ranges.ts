import type { SplitPart } from '@thetis/connector-api';
import type { RunQuery, Slicer } from '@thetis/connector-sql';
import { POSTGRESQL } from '@thetis/sql-writer';
import type { Table } from '@thetis/types';
import { qualifiedName } from './metadata';

const LEAST_RANGE_BYTES = 2 << 20;
/** Bounds the work that a lost worker wastes, and the spool that a split needs where it is read. */
const MOST_RANGE_BYTES = 256 << 20;
const RANGES_PER_READER = 2;
/** Before this version, a range of `ctid` is found by reading the whole table. */
const FIRST_VERSION = 140000;
/** A role or a database with a lower limit has no connections to spare. */
const LEAST_CONNECTION_LIMIT = 8;

const BEGIN = 'BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY';

const oidOf = (table: Table): string => `CAST(to_regclass(${POSTGRESQL.string(qualifiedName(table))}) AS oid)`;
const lock = (table: Table): string => `LOCK TABLE ONLY ${qualifiedName(table)} IN ACCESS SHARE MODE`;

/** One row, if the table is a plain heap whose rows every session of this user sees alike. */
const describeHeap = (table: Table, more = ''): string => `
  SELECT c.oid, pg_relation_size(c.oid) AS bytes, current_setting('block_size') AS block${more}
  FROM pg_catalog.pg_class c JOIN pg_catalog.pg_am am ON am.oid = c.relam AND am.amname = 'heap'
  JOIN pg_catalog.pg_roles r ON r.rolname = session_user
  JOIN pg_catalog.pg_database d ON d.datname = current_database()
  WHERE c.oid = ${oidOf(table)} AND c.relkind = 'r' AND NOT c.relhassubclass AND NOT c.relrowsecurity
    AND has_table_privilege(c.oid, 'SELECT') AND NOT pg_is_in_recovery()
    AND CAST(current_setting('server_version_num') AS integer) >= ${FIRST_VERSION}
    AND r.rolconnlimit NOT BETWEEN 0 AND ${LEAST_CONNECTION_LIMIT - 1}
    AND d.datconnlimit NOT BETWEEN 0 AND ${LEAST_CONNECTION_LIMIT - 1}`;

function rangeCount(bytes: number, readers: number): number {
  const rounds = Math.max(RANGES_PER_READER, Math.ceil(bytes / MOST_RANGE_BYTES / readers));
  const most = Math.floor(bytes / LEAST_RANGE_BYTES);
  // A multiple of the readers gives each the same share.
  return most < readers ? most : readers * Math.min(rounds, Math.floor(most / readers));
}

async function readsEveryBlock(query: RunQuery, sql: string): Promise<boolean> {
  const [plan] = await query(`EXPLAIN (FORMAT JSON, COSTS OFF) ${sql}`);
  return !/"(Index Cond|One-Time Filter)":/.test(plan?.['QUERY PLAN'] ?? '');
}

/** No lock keeps a schema from being renamed, and another table from coming under the same name. */
async function requireSameTable(query: RunQuery, table: Table, part: SplitPart): Promise<void> {
  const [row] = await query(`SELECT ${oidOf(table)} AS oid`);
  if (row?.['oid'] !== part['oid']) throw new Error('another table has taken its name');
}

/**
 * Ranges of a table's blocks, under one exported snapshot. Each version of a row stays in its block, and the snapshot
 * sees one version of each row, so the ranges hold each row once. The cutter's lock keeps out TRUNCATE and rewrites,
 * which no snapshot hides.
 */
export const BLOCK_RANGES: Slicer = {
  async cut(query, table, sql, readers) {
    const [glance] = await query(describeHeap(table));
    if (rangeCount(Number(glance?.['bytes'] ?? 0), readers) < 2 || !(await readsEveryBlock(query, sql))) return [];

    // LOCK takes no snapshot, so the snapshot is from after any wait for the lock.
    const [heap] = await query(
      `${BEGIN}; ${lock(table)}; ${describeHeap(table, ', pg_export_snapshot() AS snapshot')}`,
    );
    const bytes = Number(heap?.['bytes'] ?? 0);
    const count = rangeCount(bytes, readers);
    if (!heap || count < 2) return query('ROLLBACK').then(() => []);
    const startOf = (index: number): string => String(Math.floor((bytes / Number(heap['block']) / count) * index));
    return Array.from({ length: count }, (_, index) => ({
      snapshot: heap['snapshot'] ?? '',
      oid: heap['oid'] ?? '',
      start: startOf(index),
      ...(index < count - 1 && { end: startOf(index + 1) }),
    }));
  },

  async enter(query, table, part) {
    // The snapshot can be had only while the cutter holds its lock, so the table is never without one.
    // Left to itself, the planner may have several processes read the whole table for each range.
    await query(`${BEGIN}; ${lock(table)} NOWAIT; SET TRANSACTION SNAPSHOT ${POSTGRESQL.string(part['snapshot'] ?? '')};
      SET LOCAL enable_seqscan = off; SET LOCAL jit = off`);
    await requireSameTable(query, table, part);
  },

  from(name, { start = '0', end }) {
    const tid = (block: string): string => `CAST(${POSTGRESQL.string(`(${block},0)`)} AS tid)`;
    const before = end === undefined ? '' : ` AND ctid < ${tid(end)}`;
    return `(SELECT * FROM ONLY ${name} WHERE ctid >= ${tid(start)}${before}) AS part`;
  },

  async leave(query, table, part) {
    await requireSameTable(query, table, part);
    await query('COMMIT');
  },
};
