import { ThetisError, unsupported } from '@thetis/errors';
import type { TableAliasNode, TableNode, TableRefNode } from '@thetis/sql-parser';
import { type Environment, newColumn, type VisibleCte } from '../environment';
import type { BoundRelation, Field } from '../scope';
import { bindJoin } from './join';

export function bindFrom(node: TableRefNode, environment: Environment): BoundRelation {
  switch (node.kind) {
    case 'table':
      return withAlias(bindTable(node, environment), node.alias);
    case 'derived':
      return withAlias(environment.statement.bindBlock(node.query, environment), node.alias);
    case 'join':
      return bindJoin(node, bindFrom(node.left, environment), bindFrom(node.right, environment), environment);
    case 'table-function':
      throw unsupported(`The table function ${node.name}()`);
  }
}

function bindTable(node: TableNode, environment: Environment): BoundRelation {
  if (node.partitions.length > 0) throw unsupported('Reading by PARTITION');
  const { parts } = node.name;
  const cte = parts.length === 1 ? environment.ctes.find(({ name }) => name === parts[0]) : undefined;
  if (cte) return bindCteReference(cte, environment);

  const { statement } = environment;
  const table = statement.table(node.name);
  const qualifier = [table.catalog, table.database, table.name];
  const fields = table.columns.map((column) => ({
    name: column.name,
    qualifier,
    expr: newColumn(environment, column.name, column.type),
    origin: { table, column },
  }));
  const columns = fields.map(({ expr }) => expr);
  return {
    relation: { kind: 'scan', id: statement.nextId(), table, pushed: { filters: [] }, columns, filters: [] },
    fields,
  };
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
  if (columns && columns.length !== fields.length) {
    throw new ThetisError(
      'invalid-query',
      `'${name}' has ${fields.length} columns, but ${columns.length} names for them`,
    );
  }
  const qualifier = [name];
  return fields.map((field, index) => ({ ...field, qualifier, name: columns?.[index] ?? field.name }));
}
