import { ThetisError } from '@thetis/errors';
import { referencedColumns } from '@thetis/query-tree';
import type { InternalTable, StoredColumn } from '@thetis/schema';
import type { ColumnAssignmentNode, UpdateStatement } from '@thetis/sql-parser';
import { formatTableName } from '@thetis/types';
import { type BindContext, errorAt, refuseRepeatedNames, sameName, unknownColumn } from '../bind-context';
import { bindWriteTarget, type BoundWrite, ChosenRows, defaultOf } from './target';

/** An UPDATE is a partial write of the chosen rows' keys with their new values. */
export async function bindUpdate(node: UpdateStatement, context: BindContext): Promise<BoundWrite> {
  const target = await bindWriteTarget('UPDATE', node.target.name, node.target.partitions, context);
  const { table } = target;
  if (table.definition.model !== 'unique') {
    throw new ThetisError(
      'invalid-query',
      `Only a table with a UNIQUE KEY can be updated, and '${table.name}' has none`,
    );
  }
  const assigned = node.assignments.map((assignment) => ({
    ...assignment,
    column: assignedColumn(assignment, node, table, context),
  }));
  refuseRepeatedNames(
    assigned.map(({ column }) => column.name),
    'SET',
  );

  const keys = table.definition.columns.filter(({ key }) => key);
  const rows = new ChosenRows(node, table, node.from);
  const values = assigned.map(({ column, value }) => (value.kind === 'default' ? defaultOf(column) : value));
  const query = await rows.select([...keys.map((key) => rows.column(key)), ...values], false, context);
  const columns = [...keys, ...assigned.map(({ column }) => column)].map(({ id }) => id);
  return { kind: 'rows', ...target, query, columns, partial: { newKeys: 'skip' } };
}

function assignedColumn(
  { column: { parts, offset } }: ColumnAssignmentNode,
  { target }: UpdateStatement,
  table: InternalTable,
  context: BindContext,
): StoredColumn {
  const { columns } = table.definition;
  const qualifier = parts.at(-2);
  const isOwn = qualifier === undefined || sameName(qualifier, target.alias?.name ?? table.name);
  const column = isOwn ? columns.find(({ name }) => sameName(name, parts.at(-1) ?? '')) : undefined;
  if (!column) throw unknownColumn(parts.join('.'), formatTableName(table), columns);
  const inputs = columns.flatMap(({ generated }) => (generated ? [generated.expr] : []));
  const shapesKey = columns.some(({ key, generated }) => key && generated) && referencedColumns(inputs).has(column.id);
  if (!column.key && !shapesKey && !column.generated) return column;
  const reason = column.generated ? 'is generated' : 'makes up the key';
  throw errorAt(context, offset, 'invalid-query', `Column '${column.name}' ${reason}, so it cannot be updated,`);
}
