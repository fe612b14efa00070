import { columnName, type InternalTable, type InternalView, shelfName } from '@thetis/schema';
import { INTERNAL, type Table, type TableName } from '@thetis/types';
import type { DatabaseRecord, TableRecord, ViewRecord } from './records';

/** A table or a view as queries see it. */
export function describe(database: DatabaseRecord, record: TableRecord | ViewRecord): InternalTable | InternalView {
  if (record.kind === 'table') return describeTable(database, record);
  const { view } = record;
  const columns = view.columns.map((column) => ({ ...column, key: false, sourceName: column.name }));
  return { ...namesOf(database, record), sourcePath: [], columns, comment: view.comment, view };
}

export function describeTable(database: DatabaseRecord, record: TableRecord): InternalTable {
  const { id, version, storageId, definition } = record;
  const columns = definition.columns.map((column) => ({ ...column, sourceName: columnName(column) }));
  const sourcePath = [shelfName(storageId, 'rows')];
  return {
    ...namesOf(database, record),
    sourcePath,
    columns,
    comment: definition.comment,
    id,
    version,
    storageId,
    definition,
  };
}

function namesOf(database: DatabaseRecord, { name }: TableRecord | ViewRecord): TableName & Pick<Table, 'connector'> {
  return { catalog: INTERNAL, database: database.name, name, connector: INTERNAL };
}
