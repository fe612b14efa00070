import { raise, type Session, writeCast } from '@thetis/engine';
import { ThetisError } from '@thetis/errors';
import {
  addAutoPartitions,
  columnName,
  columnWithId,
  compareKeys,
  type Partition,
  type PartitionChoice,
  type Partitioning,
  type PartitionKey,
  type StoredColumn,
  type TableDefinition,
} from '@thetis/schema';
import { DUCKDB } from '@thetis/sql-writer';
import { STRING } from '@thetis/types';
import { NO_PARTITION } from './shelves';

/** Doris's `max_auto_partition_num`, and one more, so that too many are noticed. */
const MOST_NEW_KEYS = 2001;

/** Where one range, or one key of a list, begins. */
interface Stretch {
  readonly start: PartitionKey;
  readonly holds: string;
  readonly id: number;
}

/** SQL for the id of a row's partition. It fails the statement at a row that has none. */
export function writeRoute(definition: TableDefinition, choice: PartitionChoice | undefined): string {
  const { partitioning } = definition;
  if (!partitioning) return String(NO_PARTITION);
  const columns = partitionColumns(definition, partitioning);
  const values = columns.flatMap((column, index) => [
    DUCKDB.string(`${index === 0 ? '' : ', '}${column.name} = `),
    `coalesce(left(${textOf(column)}, 60), 'NULL')`,
  ]);
  const failure = raise([`'No partition${choice ? ' of those named' : ''} for this row: '`, ...values]);
  return `coalesce(${writeSearch(chosenPartitions(partitioning, choice), columns)}, ${failure})`;
}

/** The definition with the partitions that the rows of `table` lack, if it makes them by itself. */
export async function withAutoPartitions(
  session: Session,
  definition: TableDefinition,
  table: string,
): Promise<TableDefinition> {
  const { partitioning } = definition;
  if (!partitioning?.auto) return definition;
  const { unit } = partitioning.auto;
  const columns = partitionColumns(definition, partitioning);
  const keys = columns.map((column) => {
    const name = columnName(column);
    return `${unit ? `CAST(date_trunc('${unit}', ${name}) AS ${DUCKDB.typeName(column.type)})` : name} AS ${name}`;
  });
  const homeless = `SELECT DISTINCT ${keys.join(', ')} FROM ${table}
    WHERE ${writeSearch(chosenPartitions(partitioning, undefined), columns)} IS NULL ORDER BY ALL LIMIT ${MOST_NEW_KEYS}`;
  const rows = await session.rows(`SELECT to_json([${columns.map(textOf).join(', ')}]) FROM (${homeless})`);
  if (rows.length === 0) return definition;
  return addAutoPartitions(
    definition,
    rows.map(([key = '']) => JSON.parse(key) as (string | null)[]),
  );
}

/** Throws if one of them is gone, or is no longer what the statement took it for. */
export function chosenPartitions({ partitions }: Partitioning, choice: PartitionChoice | undefined): Partition[] {
  const chosen = partitions.filter(
    ({ id, temporary = false }) => temporary === (choice?.temporary ?? false) && (choice?.ids.includes(id) ?? true),
  );
  if (!choice || chosen.length === new Set(choice.ids).size) return chosen;
  throw new ThetisError('invalid-query', 'A partition that the statement names was dropped before it could commit');
}

const textOf = (column: StoredColumn): string => writeCast(columnName(column), column.type, STRING);

function partitionColumns(definition: TableDefinition, { columns }: Partitioning): StoredColumn[] {
  return columns.map((id) => columnWithId(definition, id));
}

/** A binary search, so that a row meets a dozen comparisons among thousands of partitions. NULL if it finds none. */
function writeSearch(partitions: readonly Partition[], columns: readonly StoredColumn[]): string {
  const types = columns.map(({ type }) => type);
  const stretches = partitions
    .flatMap((partition) => stretchesOf(partition, columns))
    .sort((a, b) => compareKeys(a.start, b.start, types));
  const search = (from: number, to: number): string => {
    const half = (from + to) >> 1;
    const middle = stretches[half];
    if (!middle) return 'CAST(NULL AS INTEGER)';
    if (to - from === 1) return `CASE WHEN ${middle.holds} THEN ${middle.id} END`;
    return `CASE WHEN ${writeBelow(columns, middle.start)} THEN ${search(from, half)} ELSE ${search(half, to)} END`;
  };
  const fallback = partitions.find((partition) => partition.kind === 'list' && partition.keys.length === 0);
  return fallback ? `coalesce(${search(0, stretches.length)}, ${fallback.id})` : search(0, stretches.length);
}

function stretchesOf(partition: Partition, columns: readonly StoredColumn[]): Stretch[] {
  const { id } = partition;
  if (partition.kind === 'list')
    return partition.keys.map((key) => ({ id, start: key, holds: writeEqual(columns, key) }));
  const { lower, upper } = partition;
  return [{ id, start: lower, holds: `NOT ${writeBelow(columns, lower)} AND ${writeBelow(columns, upper)}` }];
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
