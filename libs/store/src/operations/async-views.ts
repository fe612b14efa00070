import type { StoredAsyncView, StoreService } from '@thetis/contracts';
import { isAsyncTable } from '@thetis/schema';
import type { Core } from '../core';
import { tableLocks } from '../locks';
import { describeTable } from '../objects/describe';
import type { Objects } from '../objects/objects';
import type { StoreRecord } from '../objects/records';

function liveView(objects: Objects, record: StoreRecord | undefined): StoredAsyncView[] {
  if (record?.kind !== 'table' || record.droppedAt !== undefined || !record.definition.asyncView) return [];
  const database = objects.withId(record.databaseId);
  if (database?.kind !== 'database' || database.droppedAt !== undefined) return [];
  const table = describeTable(database, record);
  return isAsyncTable(table) ? [{ table, databaseId: database.id, createdAt: record.createdAt }] : [];
}

export function asyncViews(core: Core): Pick<StoreService, 'listAsyncViews' | 'noteRefresh'> {
  const { objects } = core;
  return {
    listAsyncViews: async ({ id }) =>
      (id === undefined ? objects.all() : [objects.withId(id)])
        .flatMap((record) => liveView(objects, record))
        .sort((a, b) => a.table.id - b.table.id),

    async noteRefresh({ id, outcome: lastRefresh }, { signal }) {
      const seen = objects.withId(id);
      if (seen?.kind !== 'table') return;
      await core.queue.run(tableLocks([seen]), signal, async () => {
        const table = objects.withId(id);
        if (table?.kind !== 'table' || !table.definition.asyncView) return;
        const view = table.definition.asyncView;
        // A runner that was given up for dead may report late.
        if (lastRefresh.startedAt < (view.lastRefresh?.startedAt ?? 0)) return;
        const rowsAsOf = lastRefresh.error === undefined ? lastRefresh.startedAt : view.rowsAsOf;
        const definition = { ...table.definition, asyncView: { ...view, lastRefresh, rowsAsOf } };
        await core.change(signal, (change) => change.put({ ...table, definition, version: table.version + 1 }));
      });
    },
  };
}
