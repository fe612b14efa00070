import { type Session, writeCast } from '@thetis/engine';
import { columnName, compareKeys, type Partition, type PartitionKey, type StoredColumn } from '@thetis/schema';
import { DUCKDB } from '@thetis/sql-writer';
import { STRING } from '@thetis/types';

/** DuckDB spends about a millisecond on compiling each branch, so a longer search is cut to what the rows can reach. */
const FEW = 32;

/** Where one range, or one key of a list, begins. */
interface Stretch {
  readonly start: PartitionKey;
  readonly partition: Partition;
}

export const isDefault = (partition: Partition): boolean => partition.kind === 'list' && partition.keys.length === 0;

export const textOf = (column: StoredColumn): string => writeCast(columnName(column), column.type, STRING);

/** The rows of a query for the partitioning columns. */
export async function readKeys(
  session: Session,
  columns: readonly StoredColumn[],
  select: string,
): Promise<(string | null)[][]> {
  const rows = await session.rows(`SELECT to_json([${columns.map(textOf).join(', ')}]) FROM (${select})`);
  return rows.map(([key = '']) => JSON.parse(key) as (string | null)[]);
}

/** SQL for the id of the partition of a row of `table`, or NULL if it has none: a binary search. */
export async function writeSearch(
  session: Session,
  table: string,
  partitions: readonly Partition[],
  columns: readonly StoredColumn[],
): Promise<string> {
  const types = columns.map(({ type }) => type);
  const all = partitions
    .flatMap((partition) =>
      (partition.kind === 'list' ? partition.keys : [partition.lower]).map((start) => ({ start, partition })),
    )
    .sort((a, b) => compareKeys(a.start, b.start, types));
  const stretches = all.length > FEW ? await reachable(session, table, all, columns) : all;
  const search = (from: number, to: number): string => {
    const half = (from + to) >> 1;
    const middle = stretches[half];
    if (!middle) return 'CAST(NULL AS INTEGER)';
    if (to - from === 1) return `CASE WHEN ${writeHolds(columns, middle)} THEN ${middle.partition.id} END`;
    return `CASE WHEN ${writeBelow(columns, middle.start)} THEN ${search(from, half)} ELSE ${search(half, to)} END`;
  };
  const fallback = partitions.find(isDefault);
  return fallback ? `coalesce(${search(0, stretches.length)}, ${fallback.id})` : search(0, stretches.length);
}

/** Those of the rows' keys, if the keys are few, or else those from the least key to the greatest. */
async function reachable(
  session: Session,
  table: string,
  stretches: readonly Stretch[],
  columns: readonly StoredColumn[],
): Promise<Stretch[]> {
  const types = columns.map(({ type }) => type);
  const names = columns.map(columnName).join(', ');
  const placeOf = (key: PartitionKey): number =>
    stretches.findLastIndex(({ start }) => compareKeys(start, key, types) <= 0);
  const keys = await readKeys(session, columns, `SELECT DISTINCT ${names} FROM ${table} LIMIT ${FEW + 1}`);
  if (keys.length <= FEW) {
    const places = new Set(keys.map(placeOf));
    return stretches.filter((_, place) => places.has(place));
  }
  const end = (order: string): string => `(SELECT ${names} FROM ${table} ORDER BY ALL ${order} LIMIT 1)`;
  const ends = (await readKeys(session, columns, `${end('ASC NULLS FIRST')} UNION ALL ${end('DESC NULLS LAST')}`)).map(
    placeOf,
  );
  return stretches.slice(Math.max(0, Math.min(...ends)), Math.max(...ends) + 1);
}

function writeHolds(columns: readonly StoredColumn[], { start, partition }: Stretch): string {
  if (partition.kind === 'list') return writeEqual(columns, start);
  return `NOT ${writeBelow(columns, start)} AND ${writeBelow(columns, partition.upper)}`;
}

function writeEqual(columns: readonly StoredColumn[], key: PartitionKey): string {
  const tests = columns.map((column, index) => {
    const value = key[index] ?? null;
    if (typeof value === 'string')
      return `${columnName(column)} = ${DUCKDB.literal({ kind: 'literal', type: column.type, value })}`;
    return value === null ? `${columnName(column)} IS NULL` : 'FALSE';
  });
  return tests.join(' AND ');
}

/** Whether a row sorts before a key, NULL first. It is never NULL itself. */
function writeBelow([column, ...others]: readonly StoredColumn[], [value = null, ...rest]: PartitionKey): string {
  if (!column) return 'FALSE';
  const name = columnName(column);
  if (value === null) return `(${name} IS NULL AND ${writeBelow(others, rest)})`;
  if (typeof value !== 'string') return 'TRUE';
  const bound = DUCKDB.literal({ kind: 'literal', type: column.type, value });
  const onTie = others.length === 0 ? '' : ` OR (${name} = ${bound} AND ${writeBelow(others, rest)})`;
  return `(${name} IS NULL OR ${name} < ${bound}${onTie})`;
}
