import { unknownName, unsupported } from '@thetis/errors';
import { isInternalTable, isView, type TableDefinition } from '@thetis/schema';
import { type Table, varchar } from '@thetis/types';
import { invalidTable, visibleColumns } from './columns';
import { defineTable } from './define-table';

/** A Duplicate table with the columns of a table of another catalog. */
export function definitionOfExternal({ columns, comment }: Table): TableDefinition {
  return {
    model: 'duplicate',
    columns: columns.map(({ name, type, nullable, comment }, index) => ({
      ...{ name, type, nullable, comment },
      id: index + 1,
      key: false,
    })),
    lastId: columns.length,
    indexes: [],
    rollups: [],
    comment,
    properties: {},
  };
}

/** CREATE TABLE LIKE. Temporary partitions are not copied, and rollups only if asked for. */
export function definitionLike(source: Table, name: string, rollups: 'all' | readonly string[]): TableDefinition {
  if (isView(source)) throw invalidTable(`'${source.name}' is a view. Use CREATE TABLE AS SELECT`);
  const definition = isInternalTable(source) ? source.definition : copyExternal(source, name);
  if (definition.asyncView) throw invalidTable(`'${source.name}' is a materialized view. Use CREATE TABLE AS SELECT`);
  const names = definition.rollups.map((rollup) => rollup.name);
  const wanted = rollups === 'all' ? names : rollups;
  const unknown = wanted.find((rollup) => !names.includes(rollup));
  if (unknown !== undefined) throw unknownName('invalid-query', `Unknown rollup '${unknown}'`, unknown, names);
  if (wanted.includes(name)) throw invalidTable(`The table cannot have the name of its rollup '${name}'`);
  const { partitioning } = definition;
  return {
    ...definition,
    partitioning: partitioning && {
      ...partitioning,
      partitions: partitioning.partitions.filter(({ temporary }) => !temporary),
    },
    rollups: definition.rollups.filter((rollup) => wanted.includes(rollup.name)),
  };
}

function copyExternal(source: Table, name: string): TableDefinition {
  const columns = visibleColumns(definitionOfExternal(source));
  for (const { name: column, type } of columns) {
    if (type.kind === 'unsupported') throw unsupported(`The type ${type.name} of column '${column}'`);
  }
  const stored = columns.map((column) => (column.type.kind === 'time' ? { ...column, type: varchar() } : column));
  return defineTable(name, stored, { comment: source.comment, rollups: [], properties: {} });
}
