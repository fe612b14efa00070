import type { AlterTableRequest } from '@thetis/contracts';
import type { Session } from '@thetis/engine';
import { type Partition, type Shelf, shelfName, summaryName, type TableDefinition } from '@thetis/schema';
import type { Core } from '../core';
import type { Change } from '../objects/change';
import type { PartitionRecord, Storage, TableRecord } from '../objects/records';
import { copyRows, fitsAsStored } from '../rows/copy-rows';
import { settleDefaultPartition } from '../rows/default-partition';
import { createShelves, dropStorage, emptyPartitions, PART, storedNames } from '../rows/shelves';
import { checkDefaults } from '../rows/stored-sql';
import { createSummary, rebuildSummaries, selectSummary, summarized } from '../rows/summaries';

export type Redefinition = Omit<AlterTableRequest, 'table'>;

const partitionsOf = ({ partitioning }: TableDefinition): readonly Partition[] => partitioning?.partitions ?? [];

/** Gives a table a new definition, and makes its rows fit. To be called with its lock held. `also` joins the commit. */
export async function redefine(
  core: Core,
  old: TableRecord,
  request: Redefinition,
  signal: AbortSignal,
  also?: (change: Change) => Promise<void>,
): Promise<void> {
  const { definition, force, refills = [], clock } = request;
  const staying = new Map(partitionsOf(definition).map((partition) => [partition.id, partition]));
  const before = partitionsOf(old.definition);
  const emptied = before.filter(({ id }) =>
    staying.has(id) ? refills.some((each) => each.id === id) : !refills.some(({ from }) => from === id),
  );
  const promoted = before.filter(({ id, temporary }) => temporary && staying.has(id) && !staying.get(id)?.temporary);
  const moves = [...refills, ...promoted.map(({ id }) => ({ id, from: id }))];
  const recycled: PartitionRecord[] = [];
  for (const partition of emptied) {
    if (!force && !partition.temporary) recycled.push(recycledRecord(await core.ids.next(), old, partition));
  }
  const storageId = needsRewrite(old.definition, definition) ? await core.ids.next() : old.storageId;
  const table = { ...old, definition, storageId, version: old.version + 1 };

  await core.change(signal, async (change) => {
    const { session } = change;
    await checkDefaults(session, definition, clock);
    for (const record of recycled) await copyPartition(session, old, await change.put(record));
    if (emptied.length > 0) await emptyPartitions(session, old, emptied.map(({ id }) => id).join(', '));
    for (const move of moves) await moveFromTemporary(session, old, move);
    if (storageId === old.storageId) {
      await adjustSummaries(session, old, table, emptied.length + moves.length > 0);
    } else {
      await createShelves(session, table);
      await copyRows(session, old, table, clock);
      await dropStorage(session, old);
      for (const rollup of summarized(table)) await createSummary(session, table, rollup);
    }
    if (definition.partitioning !== old.definition.partitioning)
      await settleDefaultPartition(
        session,
        table,
        moves.map(({ id }) => id),
      );
    await change.put(table);
    await also?.(change);
  });
}

/** Whether a plan made for the old definition could misread the engine's tables under the new one. */
function needsRewrite(old: TableDefinition, now: TableDefinition): boolean {
  const keepsColumns =
    old.columns.length === now.columns.length &&
    old.columns.every((from) =>
      now.columns.some((to) => to.id === from.id && to.key === from.key && fitsAsStored(from, to)),
    );
  const shapes = new Map(summarized({ definition: old }).map(({ id, summary }) => [id, selectSummary(summary, '')]));
  const keepsSummaries = summarized({ definition: now }).every(
    ({ id, summary }) => !shapes.has(id) || shapes.get(id) === selectSummary(summary, ''),
  );
  return !keepsColumns || !keepsSummaries;
}

async function adjustSummaries(session: Session, old: Storage, now: Storage, rowsChanged: boolean): Promise<void> {
  const isIn = (storage: Storage, id: number): boolean => summarized(storage).some((rollup) => rollup.id === id);
  for (const rollup of summarized(old)) {
    if (!isIn(now, rollup.id)) await session.run(`DROP TABLE ${summaryName(old.storageId, rollup)}`);
  }
  for (const rollup of summarized(now)) if (!isIn(old, rollup.id)) await createSummary(session, now, rollup);
  if (rowsChanged) await rebuildSummaries(session, now);
}

function recycledRecord(id: number, table: TableRecord, partition: Partition): PartitionRecord {
  const { databaseId, id: tableId } = table;
  const definition = { ...table.definition, partitioning: undefined, rollups: [] };
  return {
    kind: 'partition',
    id,
    name: partition.name,
    databaseId,
    tableId,
    partition,
    storageId: id,
    definition,
    droppedAt: Date.now(),
  };
}

async function copyPartition(session: Session, table: Storage, record: PartitionRecord): Promise<void> {
  await createShelves(session, record);
  const names = storedNames(table);
  const copy = (shelf: Shelf): string => `INSERT INTO ${shelfName(record.storageId, shelf)} (${names})
    SELECT ${names} FROM ${shelfName(table.storageId, shelf)} WHERE ${PART} = ${record.partition.id}`;
  await session.run(`${copy('rows')}; ${copy('tombstones')}`);
}

async function moveFromTemporary(
  session: Session,
  { storageId }: Storage,
  { id, from }: { id: number; from: number },
): Promise<void> {
  const temporary = `${shelfName(storageId, 'temporary')} WHERE ${PART} = ${from}`;
  await session.run(`INSERT INTO ${shelfName(storageId, 'rows')} SELECT * REPLACE (${id} AS ${PART}) FROM ${temporary};
    DELETE FROM ${temporary};
    UPDATE ${shelfName(storageId, 'tombstones')} SET ${PART} = ${id} WHERE ${PART} = ${from}`);
}
