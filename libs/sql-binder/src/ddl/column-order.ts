import { unknownName } from '@thetis/errors';
import { columnWithId, type Rollup, type StoredColumn, type TableDefinition } from '@thetis/schema';
import type { ColumnPositionNode } from '@thetis/sql-parser';
import { columnNamed, idsOfColumns, invalidTable, visibleColumns } from './columns';

/** The rollup that TO or FROM names. The table's own name means none. */
export function targetRollup(definition: TableDefinition, name: string | undefined, table: string): Rollup | undefined {
  if (name === undefined || name === table) return undefined;
  const rollup = definition.rollups.find((each) => each.name === name);
  if (rollup) return rollup;
  const names = definition.rollups.map((each) => each.name);
  throw unknownName('invalid-query', `Unknown rollup '${name}' of table '${table}'`, name, names);
}

/** The visible columns of the rollup, or else of the table. */
export function columnsIn(definition: TableDefinition, rollup: Rollup | undefined): StoredColumn[] {
  const current = definition.rollups.find(({ id }) => id === rollup?.id);
  return current ? current.columns.map((id) => columnWithId(definition, id)) : visibleColumns(definition);
}

export function withColumnsIn(
  definition: TableDefinition,
  rollup: Rollup | undefined,
  columns: readonly StoredColumn[],
): TableDefinition {
  if (!rollup) return { ...definition, columns: [...columns, ...definition.columns.filter(({ hidden }) => hidden)] };
  const ids = columns.map(({ id }) => id);
  const rollups = definition.rollups.map((each) => (each.id === rollup.id ? { ...each, columns: ids } : each));
  return { ...definition, rollups };
}

/** With no position, a key follows the last key, and a value column comes last. */
export function placeColumn(
  definition: TableDefinition,
  rollup: Rollup | undefined,
  column: StoredColumn,
  position: ColumnPositionNode | undefined,
): TableDefinition {
  const columns = columnsIn(definition, rollup).filter(({ id }) => id !== column.id);
  let index = column.key ? columns.findLastIndex(({ key }) => key) + 1 : columns.length;
  if (position?.kind === 'first') index = 0;
  if (position?.kind === 'after') index = columns.indexOf(columnNamed({ columns }, position.column, 'AFTER')) + 1;
  return withColumnsIn(definition, rollup, columns.toSpliced(index, 0, column));
}

export function orderColumns(
  definition: TableDefinition,
  rollup: Rollup | undefined,
  names: readonly string[],
): TableDefinition {
  const columns = columnsIn(definition, rollup);
  const ids = idsOfColumns({ columns }, names, 'ORDER BY');
  const missing = columns.find(({ id }) => !ids.includes(id));
  if (missing) throw invalidTable(`ORDER BY must list every column, and lacks '${missing.name}'`);
  const ordered = ids.map((id) => columnWithId(definition, id));
  return withColumnsIn(definition, rollup, ordered);
}
