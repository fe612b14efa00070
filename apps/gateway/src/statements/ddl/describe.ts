import type { TextRow } from '@thetis/formats';
import { type InternalTable, isInternalTable, type Rollup, type StoredColumn } from '@thetis/schema';
import { columnsOfTableFunction, defaultText, describeRollup, resolveTableName } from '@thetis/sql-binder';
import type { DescribeFunctionStatement, DescribeStatement } from '@thetis/sql-parser';
import { type ColumnDefinition, formatType, type Table } from '@thetis/types';
import type { StatementContext } from '../context';
import { lookUp } from '../lookup';
import { requireInternal } from '../names';
import { bindContext } from '../planning';
import { type Result, rowsResult, textColumns } from '../result';

const KEYS_TYPES = { duplicate: 'DUP_KEYS', unique: 'UNIQUE_KEYS', aggregate: 'AGG_KEYS' } as const;

const COLUMNS = textColumns('Field', 'Type', 'Null', 'Key', 'Default', 'Extra');
const ALL_COLUMNS = textColumns(
  ...['IndexName', 'IndexKeysType', 'Field', 'Type', 'InternalType', 'Null', 'Key', 'Default', 'Extra'],
  ...['Visible', 'DefineExpr', 'WhereClause'],
);

export interface DescribedColumn extends ColumnDefinition {
  readonly key: boolean;
  readonly extra: string;
  readonly expression?: string;
}

export function describeColumns(table: Table): DescribedColumn[] {
  const columns = isInternalTable(table)
    ? table.definition.columns.map((column) => ({ ...column, extra: extraOf(column, table) }))
    : table.columns.map((column) => ({ extra: '', ...column }));
  return columns.filter(({ hidden }) => !hidden);
}

/** Doris calls a value that is not aggregated NONE, and that of a Unique table REPLACE if it merges on read. */
function extraOf(
  column: Pick<StoredColumn, 'key' | 'autoIncrement' | 'generated'> & { readonly aggregation?: string },
  { definition: { model, properties } }: InternalTable,
): string {
  const mergesOnRead = model === 'unique' && properties.enable_unique_key_merge_on_write?.toLowerCase() === 'false';
  return [
    !column.key && (column.aggregation?.toUpperCase() ?? (mergesOnRead ? 'REPLACE' : 'NONE')),
    column.autoIncrement && 'AUTO_INCREMENT',
    column.generated && 'STORED GENERATED',
  ]
    .filter(Boolean)
    .join(',');
}

function traitsOf(column: DescribedColumn): TextRow {
  return [column.nullable ? 'Yes' : 'No', String(column.key), defaultText(column), column.extra];
}

function indexRows(name: string, keysType: string, columns: readonly DescribedColumn[], where = ''): TextRow[] {
  return columns.map((column, index) => {
    const ifFirst = (text: string): string => (index === 0 ? text : '');
    const type = formatType(column.type);
    const heading = [ifFirst(name), ifFirst(keysType), column.name, type, type];
    return [...heading, ...traitsOf(column), 'true', column.expression ?? '', ifFirst(where)];
  });
}

function rollupRows(table: InternalTable, rollup: Rollup): TextRow[] {
  const { keysType, where, columns } = describeRollup(table.definition, rollup);
  const described = columns.map((column) => {
    const stored = table.definition.columns.find(({ id }) => id === column.column);
    return { ...column, nullable: stored?.nullable ?? true, default: stored?.default, extra: extraOf(column, table) };
  });
  return [ALL_COLUMNS.map(() => ''), ...indexRows(rollup.name, keysType, described, where)];
}

export async function describe(statement: DescribeStatement, context: StatementContext): Promise<Result> {
  const table = await lookUp(context).table(resolveTableName(statement.table, context.session));
  const columns = describeColumns(table);
  if (!statement.all) {
    const rows = columns.map((column) => [column.name, formatType(column.type), ...traitsOf(column)]);
    return rowsResult(COLUMNS, rows);
  }
  await requireInternal(table.catalog, 'DESC ... ALL', context);
  if (!isInternalTable(table)) return rowsResult(ALL_COLUMNS, indexRows(table.name, '', columns));
  const { model, rollups } = table.definition;
  return rowsResult(ALL_COLUMNS, [
    ...indexRows(table.name, KEYS_TYPES[model], columns),
    ...rollups.flatMap((rollup) => rollupRows(table, rollup)),
  ]);
}

export async function describeFunction(
  { call }: DescribeFunctionStatement,
  context: StatementContext,
): Promise<Result> {
  const columns = await columnsOfTableFunction(call, await bindContext(context));
  return rowsResult(
    COLUMNS,
    columns.map(({ name, type }) => [name, formatType(type), 'Yes', 'false', null, 'NONE']),
  );
}
