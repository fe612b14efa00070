import { noHistory, ThetisError, unsupported } from '@thetis/errors';
import { literal, type Scan } from '@thetis/query-tree';
import { type InternalTable, isInternalTable, isView, PARTITION_ID, ROW_ID, shelfName } from '@thetis/schema';
import type { JoinNode, TableAliasNode, TableFunctionNode, TableNode, TableRefNode } from '@thetis/sql-parser';
import { BOOLEAN, type Table } from '@thetis/types';
import { type Environment, newColumn, type VisibleCte } from '../environment';
import { choosePartitions } from '../partitions';
import type { BoundRelation, Field } from '../scope';
import { bindView } from '../views';
import { bindJoin } from './join';
import { bindLateralView, bindUnnest } from './lateral-view';
import { bindNumbers } from './numbers';

export function bindFrom(node: TableRefNode, environment: Environment): BoundRelation {
  switch (node.kind) {
    case 'table': {
      const { relation: input, fields } = withAlias(bindTable(node, environment), node.alias);
      return { relation: node.sample ? { kind: 'sample', input, ...node.sample } : input, fields };
    }
    case 'lateral-view':
      return bindLateralView(node, bindFrom(node.input, environment), environment);
    case 'unnest':
      return bindUnnest(node, environment);
    case 'derived':
      return withAlias(environment.statement.bindBlock(node.query, environment), node.alias);
    case 'join':
      return bindJoined(node, environment);
    case 'table-function':
      return withAlias(bindTableFunction(node, environment), node.alias);
  }
}

function bindJoined(join: JoinNode, environment: Environment): BoundRelation {
  const left = bindFrom(join.left, environment);
  if (join.right.kind === 'unnest') return bindUnnest(join.right, environment, { join, left });
  return bindJoin(join, left, bindFrom(join.right, environment), environment);
}

function bindTableFunction(node: TableFunctionNode, environment: Environment): BoundRelation {
  if (node.name === 'numbers') return bindNumbers(node, environment);
  const table = environment.statement.tableFunction?.(node);
  if (!table) throw unsupported(`The table function ${node.name}()`);
  return bindScan(table, environment);
}

function bindTable(node: TableNode, environment: Environment): BoundRelation {
  const { parts } = node.name;
  const cte = parts.length === 1 ? environment.ctes.find(({ name }) => name === parts[0]) : undefined;
  const table = cte ? undefined : environment.statement.table(node);
  if (node.version && !table?.asOf) throw noHistory(parts.at(-1) ?? '');
  if (cte && !node.partitions) return bindCteReference(cte, environment);
  if (table && isInternalTable(table)) return bindInternalTable(table, node, environment);
  if (!table || node.partitions) throw unsupported(`PARTITION on '${parts.join('.')}', which is no internal table,`);
  return isView(table) ? bindView(table, environment) : bindScan(table, environment);
}

function bindInternalTable(table: InternalTable, node: TableNode, environment: Environment): BoundRelation {
  const choice = node.partitions && choosePartitions(table, node.partitions);
  const sourcePath = choice?.temporary ? [shelfName(table.storageId, 'temporary')] : table.sourcePath;
  const { relation, fields } = bindScan(
    { ...table, sourcePath, columns: [...table.columns, ROW_ID, PARTITION_ID] },
    environment,
  );
  const operand = relation.columns.at(-1);
  if (!choice || !operand) return { relation, fields };
  const values = choice.ids.map((id) => literal(operand.type, String(id)));
  return { relation: { ...relation, filters: [{ kind: 'in-list', type: BOOLEAN, operand, values }] }, fields };
}

function bindScan(table: Table, environment: Environment): BoundRelation & { relation: Scan } {
  const qualifier = [table.catalog, table.database, table.name];
  const fields = table.columns.map((column) => ({
    name: column.name,
    qualifier,
    expr: newColumn(environment, column.name, column.type),
    hidden: column.hidden,
    origin: { table, column },
  }));
  const columns = fields.map(({ expr }) => expr);
  const id = environment.statement.nextId();
  return { relation: { kind: 'scan', id, table, pushed: { filters: [] }, columns, filters: [] }, fields };
}

function bindCteReference(cte: VisibleCte, environment: Environment): BoundRelation {
  const qualifier = [cte.name];
  const pairs = cte.fields.map((field) => ({ field, column: newColumn(environment, field.name, field.expr.type) }));
  const columns = pairs.map(({ field, column }) => ({ column, source: field.expr }));
  return {
    relation: { kind: 'cte-reference', cte: cte.id, name: cte.name, columns },
    fields: pairs.map(({ field, column }) => ({ ...field, qualifier, expr: column })),
  };
}

function withAlias({ relation, fields }: BoundRelation, alias: TableAliasNode | undefined): BoundRelation {
  return { relation, fields: alias ? renameFields(fields, alias) : fields };
}

export function renameFields<Named extends Field>(
  fields: readonly Named[],
  { name, columns }: TableAliasNode,
): Named[] {
  const { length } = fields.filter(({ hidden }) => !hidden);
  if (columns && columns.length !== length) {
    throw new ThetisError('invalid-query', `'${name}' has ${length} columns, but ${columns.length} names for them`);
  }
  // An alias stays in its table's database: `db.alias.column`.
  const qualifier = [...(fields[0]?.qualifier.slice(0, -1) ?? []), name];
  return fields.map((field, index) => ({ ...field, qualifier, name: columns?.[index] ?? field.name }));
}
