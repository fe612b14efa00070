import { ThetisError } from '@thetis/errors';
import type { StoredColumn, TableDefinition } from '@thetis/schema';
import { refuseRepeatedNames, sameName, unknownColumn } from '../bind-context';

/** A column that has no place in a table yet. */
export type ColumnDraft = Omit<StoredColumn, 'id'>;

type Columns = Pick<TableDefinition, 'columns'>;

export const invalidTable = (message: string): ThetisError => new ThetisError('invalid-query', message);

export function visibleColumns({ columns }: Columns): StoredColumn[] {
  return columns.filter(({ hidden }) => !hidden);
}

export function findColumn(definition: Columns, name: string): StoredColumn | undefined {
  return visibleColumns(definition).find((column) => sameName(column.name, name));
}

/** `where` names the clause, for the error. */
export function columnNamed(definition: Columns, name: string, where: string): StoredColumn {
  const column = findColumn(definition, name);
  if (!column) throw unknownColumn(name, where, visibleColumns(definition));
  return column;
}

export function idsOfColumns(definition: Columns, names: readonly string[], where: string): number[] {
  refuseRepeatedNames(names, where);
  return names.map((name) => columnNamed(definition, name, where).id);
}

export function replaceColumn(definition: TableDefinition, column: StoredColumn): TableDefinition {
  return { ...definition, columns: definition.columns.map((each) => (each.id === column.id ? column : each)) };
}
