import { ThetisError, unsupported } from '@thetis/errors';
import { scansIn } from '@thetis/query-tree';
import { DELETE_SIGN, type InternalTable, loadedColumns } from '@thetis/schema';
import type { ExprNode, LoadDataStatement, SelectNode } from '@thetis/sql-parser';
import { STRING, type Table } from '@thetis/types';
import { type BindContext, refuseRepeatedNames, sameName } from '../bind-context';
import { bindInsert } from './insert';
import { bindWriteTarget, type BoundWrite } from './target';

/** No statement can name it. */
const FILE = '\0file';

export type BoundLoad = Extract<BoundWrite, { kind: 'rows' }> & {
  /** Of a line. The query's one scan has a text column for each. */
  readonly fieldCount: number;
  /** Fields that look like columns, but fill none and are read by no expression. */
  readonly unused: readonly string[];
};

/** A column list and a SET clause mean `INSERT INTO t (columns) SELECT values FROM file`. */
export async function bindLoadData(node: LoadDataStatement, context: BindContext): Promise<BoundLoad> {
  const { table } = await bindWriteTarget('LOAD DATA', node.table, node.partitions, context);
  const fields = node.fields ?? loadedColumns(table.definition).map(({ name }) => name);
  refuseRepeatedNames(
    fields.filter((name) => !name.startsWith('@')),
    'LOAD DATA',
  );
  // A variable may stand for several skipped fields, and keeps the last.
  const names = fields.map((name, index) => (lastIndexOf(fields, name) === index ? name : `\0${index}`));

  const read = new Set<string>();
  const assigned = node.assignments.map(({ column, value }) => ({ column, value: overFields(value, names, read) }));
  const isAssigned = (name: string): boolean => assigned.some(({ column }) => sameName(column, name));
  const plain = names.filter((name) => !/^[@\0]/.test(name));
  const copied = plain.filter((name) => isColumnOf(table, name) && !isAssigned(name));
  const given = [...copied.map((column) => ({ column, value: fieldNode(column) })), ...assigned].filter(
    ({ value }) => value.kind !== 'default',
  );
  if (given.length === 0) throw new ThetisError('invalid-query', `LOAD DATA fills no column of '${table.name}'`);

  const source: SelectNode = {
    kind: 'select',
    hints: [],
    distinct: false,
    items: given.map(({ column, value }) => ({ kind: 'expr', expr: value, text: column })),
    from: { kind: 'table', name: { parts: [table.catalog, table.database, FILE], offset: node.table.offset } },
    orderBy: [],
  };
  const getTable: BindContext['getTable'] = (name) =>
    name.name === FILE ? Promise.resolve(fileTable(table, names)) : context.getTable(name);
  const { table: name, partitions } = node;
  const insert = { table: name, partitions, columns: given.map(({ column }) => column), hints: [], source };
  const bound = await bindInsert({ kind: 'insert', ...insert }, undefined, { ...context, getTable });
  const { query } = bound;
  const isRowByRow = query.kind === 'select' && !query.aggregation && query.windows.length === 0;
  if (bound.kind !== 'rows' || !isRowByRow || scansIn(query).length > 1) {
    throw unsupported('An aggregate, a window or another table in the SET of LOAD DATA');
  }
  const unused = plain.filter((field) => !isColumnOf(table, field) && !read.has(field.toLowerCase()));
  return { ...bound, fieldCount: fields.length, unused };
}

const lastIndexOf = (names: readonly string[], name: string): number =>
  names.findLastIndex((other) => sameName(other, name));

const isColumnOf = ({ definition }: InternalTable, name: string): boolean =>
  [...definition.columns, DELETE_SIGN].some((column) => sameName(column.name, name));

const fieldNode = (name: string): ExprNode => ({ kind: 'column', parts: [name], offset: 0 });

/** Makes each variable that names a field a column of the file, and notes the names that are read. */
function overFields(value: ExprNode, fields: readonly string[], read: Set<string>): ExprNode {
  return JSON.parse(JSON.stringify(value), (_, part: Partial<ExprNode> | null) => {
    if (part?.kind === 'column') read.add(part.parts?.at(-1)?.toLowerCase() ?? '');
    const name = part?.kind === 'user-variable' ? `@${part.name ?? ''}` : undefined;
    return name !== undefined && lastIndexOf(fields, name) >= 0 ? fieldNode(name) : part;
  }) as ExprNode;
}

function fileTable({ catalog, database }: Table, fields: readonly string[]): Table {
  const columns = fields.map((name) => ({ name, sourceName: name, type: STRING, nullable: true, key: false }));
  return { catalog, database, name: FILE, connector: FILE, sourcePath: [], columns };
}
