import { ThetisError, unsupported } from '@thetis/errors';
import type { Rollup, StoredColumn, TableDefinition } from '@thetis/schema';
import type { ColumnClauseNode, ColumnDefinitionNode, ColumnPositionNode } from '@thetis/sql-parser';
import { isSketch } from '@thetis/types';
import { bindColumnDefinition } from './column-definition';
import { columnsIn, orderColumns, placeColumn, targetRollup, withColumnsIn } from './column-order';
import { columnNamed, findColumn, invalidTable, replaceColumn } from './columns';
import { refuseIfGenerating } from './generated-columns';
import { modifiedColumn } from './modify-column';
import { clusterColumns, followColumn } from './table-properties';
import { replaces } from './table-rules';

/** The rollups are left for `adaptRollups` to put right. */
export function applyColumnClause(
  definition: TableDefinition,
  clause: ColumnClauseNode,
  tableName: string,
): TableDefinition {
  const rollup = targetRollup(definition, 'rollup' in clause ? clause.rollup : undefined, tableName);
  const named = (name: string): StoredColumn =>
    columnNamed({ columns: columnsIn(definition, rollup) }, name, `'${rollup?.name ?? tableName}'`);
  switch (clause.kind) {
    case 'add-columns':
      return clause.columns.reduce((table, node) => addColumn(table, rollup, node, clause.position), definition);
    case 'drop-column': {
      const column = named(clause.name);
      const others = columnsIn(definition, rollup).filter((each) => each !== column);
      return withColumnsIn(rollup ? definition : forgetColumn(definition, column), rollup, others);
    }
    case 'modify-column': {
      const column = modifiedColumn(definition, named(clause.column.name), clause.column);
      const modified = replaceColumn(definition, column);
      return clause.position ? placeColumn(modified, rollup, column, clause.position) : modified;
    }
    case 'modify-column-comment':
      return replaceColumn(definition, { ...named(clause.name), comment: clause.comment || undefined });
    case 'rename-column':
      return renameColumn(definition, named(clause.name), clause.newName);
    case 'order-columns':
      return orderColumns(definition, rollup, clause.columns);
  }
}

function addColumn(
  definition: TableDefinition,
  rollup: Rollup | undefined,
  node: ColumnDefinitionNode,
  position: ColumnPositionNode | undefined,
): TableDefinition {
  const { model } = definition;
  const { name } = node;
  if (findColumn(definition, name))
    throw new ThetisError('duplicate-column', `The table has a column '${name}' already`);
  if (node.autoIncrement) throw unsupported(`Adding the AUTO_INCREMENT column '${name}' to a table that exists`);
  if (node.generated) throw unsupported(`Adding the generated column '${name}' to a table that exists`);
  const draft = bindColumnDefinition(node, model);
  if (!draft.nullable && !draft.default && !isSketch(draft.type)) {
    throw invalidTable(`The new column '${name}' is NOT NULL, so it needs a default`);
  }
  const id = definition.lastId + 1;
  const column = { ...draft, id, key: draft.key || (model === 'aggregate' && !draft.aggregation) };
  // A Duplicate table's rollup has an order of its own, in which keys need not come first.
  const inTable = rollup && model === 'duplicate' ? undefined : position;
  const added = placeColumn({ ...definition, lastId: id }, undefined, column, inTable);
  return rollup ? placeColumn(added, rollup, column, position) : added;
}

/** Takes away all that mentions a column, if the table can do without it. */
function forgetColumn(definition: TableDefinition, column: StoredColumn): TableDefinition {
  const reason = whyNeeded(definition, column);
  if (reason) throw invalidTable(`Column '${column.name}' cannot be dropped: ${reason}`);
  refuseIfGenerating(column, definition, 'dropped');
  return {
    ...definition,
    indexes: definition.indexes.filter(({ columns }) => !columns.includes(column.id)),
    properties: followColumn(definition.properties, column.name),
  };
}

function whyNeeded(definition: TableDefinition, { id, key }: StoredColumn): string | undefined {
  const { model, columns, partitioning, distribution, sequenceColumn } = definition;
  if (partitioning?.columns.includes(id)) return 'the table is partitioned by it';
  if (key && model === 'unique') return 'it is a key of a Unique table';
  if (key && columns.some(replaces)) return 'it is a key, and the table has a REPLACE column';
  if (distribution?.columns.includes(id)) return 'the table is distributed by it';
  if (clusterColumns(definition).includes(id)) return 'the table is clustered by it';
  if (sequenceColumn === id) return 'it is the sequence column';
  return key && !columns.some((other) => other.key && other.id !== id) ? 'it is the only key' : undefined;
}

function renameColumn(definition: TableDefinition, column: StoredColumn, name: string): TableDefinition {
  refuseIfGenerating(column, definition, 'renamed');
  const properties = followColumn(definition.properties, column.name, name);
  return replaceColumn({ ...definition, properties }, { ...column, name });
}
