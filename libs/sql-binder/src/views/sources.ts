import { ThetisError } from '@thetis/errors';
import { type Query, rewriteRelations } from '@thetis/query-tree';
import type { QuerySource } from '@thetis/schema';
import type { ExistsNode, JoinNode, QueryNode, TableFunctionNode, TableNode, TableRefNode } from '@thetis/sql-parser';
import { formatTableName, INTERNAL, type Table, type TableName, type TableReference } from '@thetis/types';
import { sameName } from '../bind-context';
import type { StatementState } from '../environment';
import { resolveTableReference } from '../table-names';
import { isSelect, kindOf, namesTable, walkSyntax } from './walk-syntax';

/** Without the zone of a time, since a view is read in other zones than it was made in. */
export const tableKey = ({ catalog, database, name, asOf }: TableReference): string =>
  JSON.stringify([catalog, database, name, asOf?.kind, asOf?.text]);

/** `numbers()` is the engine's to compute. */
export const callsForTable = (node: object): node is TableFunctionNode =>
  kindOf(node) === 'table-function' && (node as TableFunctionNode).name !== 'numbers';

/** A call has no name but its place among those of its query. */
export const nameOfCall = ({ name }: TableFunctionNode, index: number): TableName => ({
  catalog: '',
  database: '',
  name: `${name}() number ${index + 1}`,
});

const shownColumns = ({ columns }: Table): string[] => columns.flatMap((column) => (column.hidden ? [] : column.name));

/** The tables and the files that a query reads, under the names by which it asks for them. */
export function recordSources(query: QueryNode, statement: StatementState): QuerySource[] {
  const whole = tablesReadWhole(query);
  const sources = new Map<string, QuerySource>();
  const calls: TableFunctionNode[] = [];
  walkSyntax(query, ({ node, ctes }) => {
    if (callsForTable(node)) calls.push(node);
    if (!namesTable(node, ctes)) return;
    const { session } = statement.context;
    const name = resolveTableReference(node, session, session.timeZone);
    const columns = shownColumns(statement.table(node));
    const earlier = sources.get(tableKey(name));
    sources.set(tableKey(name), { ...name, columns, whole: whole.has(node) || earlier?.whole === true });
  });
  const files = calls.flatMap((call, index) => {
    const table = statement.tableFunction?.(call);
    if (!table || table.catalog === INTERNAL) return [];
    return { ...nameOfCall(call, index), columns: shownColumns(table), whole: whole.has(call) };
  });
  return [...sources.values(), ...files];
}

/** An external table as a stored query sees it, and as it is. */
interface RecordedTable extends Table {
  readonly actual?: Table;
}

/** The table with the columns that it had, in the order that they had. Their types are today's. */
export function asRecorded(table: Table, source: QuerySource): RecordedTable {
  const byName = new Map(table.columns.map((column) => [column.name, column]));
  const kept = source.columns.flatMap((name) => {
    const column =
      byName.get(name) ??
      table.columns.find((each) => sameName(each.name, name) && !source.columns.includes(each.name));
    if (column || !source.whole) return column ?? [];
    throw new ThetisError('unknown-column', `'${formatTableName(source)}' no longer has the column '${name}'`);
  });
  const columns = [...kept, ...table.columns.filter(({ hidden }) => hidden)];
  return table.catalog === INTERNAL ? { ...table, columns } : { ...table, columns, actual: table };
}

/** Once names are bound, a scan gets its table back as it is, which its connector compares with the source's. */
export function withActualTables(query: Query): Query {
  return rewriteRelations(query, (relation) => {
    if (relation.kind !== 'scan') return relation;
    const { actual }: RecordedTable = relation.table;
    return actual ? { ...relation, table: actual } : relation;
  });
}

type SourceNode = TableNode | TableFunctionNode;

const isSource = (node: object): node is SourceNode => kindOf(node) === 'table' || callsForTable(node);

function tablesReadWhole(query: QueryNode): Set<SourceNode> {
  const whole = new Set<SourceNode>();
  const outputsUnread = new Set<object>();
  walkSyntax(query, ({ node }) => {
    if (kindOf(node) === 'exists') outputsUnread.add((node as ExistsNode).query);
    if (kindOf(node) === 'join' && (node as JoinNode).natural) {
      for (const table of tablesIn(node as JoinNode)) whole.add(table);
    }
    if (isSource(node) && node.alias?.columns) whole.add(node);
    if (!isSelect(node) || !node.from || outputsUnread.has(node)) return;
    const qualifiers = node.items.flatMap((item) => (item.kind === 'star' ? [item.qualifier.at(-1)] : []));
    for (const table of tablesIn(node.from)) {
      const name = table.alias?.name ?? (table.kind === 'table' ? table.name.parts.at(-1) : table.name) ?? '';
      if (qualifiers.some((qualifier) => qualifier === undefined || sameName(qualifier, name))) whole.add(table);
    }
  });
  return whole;
}

function tablesIn(from: TableRefNode): SourceNode[] {
  if (from.kind === 'join') return [...tablesIn(from.left), ...tablesIn(from.right)];
  if (from.kind === 'lateral-view') return tablesIn(from.input);
  return isSource(from) ? [from] : [];
}
