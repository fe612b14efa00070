import type { Session } from '@thetis/engine';
import { columnName, PARTITION_ID, type Shelf, shelfName, summaryName } from '@thetis/schema';
import { DUCKDB } from '@thetis/sql-writer';
import type { Storage } from '../objects/records';

export const SHELVES: readonly Shelf[] = ['rows', 'temporary', 'tombstones'];

export const PART = PARTITION_ID.sourceName;
/** What `PART` holds in a table with no partitions. */
export const NO_PARTITION = 0;

/** The columns of each shelf. Their order in the engine is that of the day it was made, so statements name them. */
export function storedNames({ definition }: Storage): string {
  return [...definition.columns.map(columnName), PART].join(', ');
}

export async function createShelves(session: Session, { storageId, definition }: Storage): Promise<void> {
  const columns = definition.columns.map((column) => `${columnName(column)} ${DUCKDB.typeName(column.type)}`);
  const create = (shelf: Shelf): string =>
    `CREATE TABLE ${shelfName(storageId, shelf)} (${columns.join(', ')}, ${PART} INTEGER)`;
  await session.run(SHELVES.map(create).join('; '));
}

export async function dropStorage(session: Session, { storageId, definition }: Storage): Promise<void> {
  const names = [
    ...SHELVES.map((shelf) => shelfName(storageId, shelf)),
    ...definition.rollups.filter(({ summary }) => summary).map((rollup) => summaryName(storageId, rollup)),
  ];
  await session.run(names.map((name) => `DROP TABLE ${name}`).join('; '));
}

/** `ids` is SQL for a list of partition ids. Temporary partitions and the others share no id. */
export async function emptyPartitions(session: Session, { storageId }: Storage, ids: string): Promise<void> {
  await session.run(
    SHELVES.map((shelf) => `DELETE FROM ${shelfName(storageId, shelf)} WHERE ${PART} IN (${ids})`).join('; '),
  );
}

/** Without a choice, all that is not temporary. */
export async function emptyChosen(
  session: Session,
  storage: Storage,
  ids: readonly number[] | undefined,
): Promise<void> {
  const { partitioning } = storage.definition;
  const chosen = ids ??
    partitioning?.partitions.filter(({ temporary }) => !temporary).map(({ id }) => id) ?? [NO_PARTITION];
  if (chosen.length > 0) await emptyPartitions(session, storage, chosen.join(', '));
}
