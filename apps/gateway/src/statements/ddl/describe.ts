import { resolveTableName } from '@thetis/sql-binder';
import type { DescribeStatement } from '@thetis/sql-parser';
import { formatType, INTERNAL, type TableColumn, type TableDefinition } from '@thetis/types';
import type { StatementContext } from '../context';
import { requireInternal } from '../names';
import { type Result, rowsResult, textColumns } from '../result';

const KEYS_TYPES: Readonly<Record<TableDefinition['model'], string>> = { duplicate: 'DUP_KEYS' };

const COLUMNS = textColumns('Field', 'Type', 'Null', 'Key', 'Default', 'Extra');
const ALL_COLUMNS = textColumns(
  ...['IndexName', 'IndexKeysType', 'Field', 'Type', 'InternalType', 'Null', 'Key', 'Default', 'Extra'],
  ...['Visible', 'DefineExpr', 'WhereClause'],
);

export function defaultText({ default: value, type }: TableColumn): string | null {
  if (value === undefined) return null;
  if (value.kind === 'literal') return value.value;
  if (value.kind === 'current-date') return 'CURRENT_DATE';
  return type.kind === 'datetime' && type.scale > 0 ? `CURRENT_TIMESTAMP(${type.scale})` : 'CURRENT_TIMESTAMP';
}

/** Doris shows here how a value column is aggregated. */
export function extraText(column: TableColumn, catalog: string): string {
  return catalog === INTERNAL && !column.key ? 'NONE' : '';
}

export async function describe(statement: DescribeStatement, context: StatementContext): Promise<Result> {
  const { session, catalogs, store, call } = context;
  const name = resolveTableName(statement.table, session);
  const { columns } = await catalogs.getTable(name, call);
  const traits = (column: TableColumn): (string | null)[] => [
    column.nullable ? 'Yes' : 'No',
    String(column.key),
    defaultText(column),
    extraText(column, name.catalog),
  ];
  if (!statement.all) {
    return rowsResult(
      COLUMNS,
      columns.map((column) => [column.name, formatType(column.type), ...traits(column)]),
    );
  }
  await requireInternal(name.catalog, 'DESC ... ALL', context);
  const { model } = await store.getDefinition(name, call);
  const rows = columns.map((column, index) => {
    const type = formatType(column.type);
    const heading = index === 0 ? [name.name, KEYS_TYPES[model]] : ['', ''];
    return [...heading, column.name, type, type, ...traits(column), 'true', '', ''];
  });
  return rowsResult(ALL_COLUMNS, rows);
}
