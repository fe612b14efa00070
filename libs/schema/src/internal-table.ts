import { BIGINT, INT, INTERNAL, type Table, type TableColumn } from '@thetis/types';
import type { Rollup, Summary } from './rollup';
import type { TableDefinition } from './table-definition';
import type { AsyncView, ViewDefinition } from './view';

/** A table of the internal catalog, as it was when it was looked up. */
export interface InternalTable extends Table {
  /** It survives renaming, dropping and recovery. */
  readonly id: number;
  /** Grows with each change of the definition, but for a new automatic partition. */
  readonly version: number;
  /** Names the engine's tables. It changes when the rows are rewritten, so a stale plan finds none. */
  readonly storageId: number;
  readonly definition: TableDefinition;
}

export interface InternalView extends Table {
  readonly view: ViewDefinition;
}

export type AsyncTableDefinition = TableDefinition & { readonly asyncView: AsyncView };

/** The table that holds an asynchronous materialized view's rows. */
export interface AsyncTable extends InternalTable {
  readonly definition: AsyncTableDefinition;
}

export const isInternalTable = (table: Table): table is InternalTable => 'definition' in table;
export const isView = (table: Table): table is InternalView => 'view' in table;
export const isAsyncTable = (table: Table): table is AsyncTable =>
  isInternalTable(table) && table.definition.asyncView !== undefined;

/** Each has the same columns. Tombstones keep the sequence values of deleted keys. */
export type Shelf = 'rows' | 'temporary' | 'tombstones';

/** The engine's names are made of ids, never of the user's text. */
export const shelfName = (storageId: number, shelf: Shelf): string => `${shelf}_${storageId}`;
export const summaryName = (storageId: number, { id }: Pick<Rollup, 'id'>): string => `summary_${storageId}_${id}`;
export const columnName = ({ id }: { readonly id: number }): string => `c${id}`;

const unlisted = { nullable: false, key: false, hidden: true } as const;

/** Columns that a scan of an internal table can read, though no statement can name them. */
export const PARTITION_ID: TableColumn = { ...unlisted, name: '\0partition', sourceName: 'part', type: INT };
export const ROW_ID: TableColumn = { ...unlisted, name: '\0row', sourceName: 'rowid', type: BIGINT };

/** A rollup's stored rows as a table to scan: its keys, then its measures. */
export function summaryTable(table: InternalTable, rollup: Rollup, summary: Summary): Table {
  const { catalog, database, name, storageId } = table;
  const columns = summaryColumns(summary);
  return { catalog, database, name, connector: INTERNAL, sourcePath: [summaryName(storageId, rollup)], columns };
}

export function summaryColumns({ keys, measures }: Summary): TableColumn[] {
  return [
    ...keys.map(({ name, expr }) => ({ name, type: expr.type, key: true })),
    ...measures.map(({ name, call }) => ({ name, type: call.type, key: false })),
  ].map((column, index) => ({ ...column, nullable: true, sourceName: columnName({ id: index }) }));
}
