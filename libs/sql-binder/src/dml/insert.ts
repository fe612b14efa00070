import { ThetisError, unsupported } from '@thetis/errors';
import { type Expr, literal, project, type Query } from '@thetis/query-tree';
import { bindCall, castTo, numberLiteral, stringLiteral } from '@thetis/sql-functions';
import type { InsertStatement, ValuesNode } from '@thetis/sql-parser';
import {
  type DataType,
  formatTableName,
  INTERNAL,
  isText,
  sameType,
  STRING,
  type Table,
  type TableColumn,
} from '@thetis/types';
import { type BindContext, refuseRepeatedNames, sameName, unknownColumn } from '../bind-context';
import { type BoundBlock, type Environment, newColumn } from '../environment';
import { bindBlock, bindCell, valuesOf } from '../query/block';
import { resolveTableName } from '../table-names';
import { openEnvironment } from './query';

export interface BoundInsert {
  readonly table: Table;
  /** One output for each of the table's columns. The store converts and checks the values. */
  readonly query: Query;
}

export async function bindInsert(node: InsertStatement, context: BindContext): Promise<BoundInsert> {
  const name = resolveTableName(node.table, context.session);
  const table = await context.getTable(name);
  if (table.connector !== INTERNAL) throw unsupported(`INSERT into the external catalog '${name.catalog}'`);
  if (node.partitions.length > 0) throw unsupported('INSERT into a PARTITION');

  const { source } = node;
  const environment = await openEnvironment(source, context);
  const targets = findTargets(node.columns, table);
  const isBareValues = source.kind === 'values' && !source.with && !source.limit && source.orderBy.length === 0;
  const { relation, fields } = isBareValues ? bindRows(source, targets, environment) : bindBlock(source, environment);
  if (fields.length !== targets.length) throw countMismatch(targets.length, fields.length, 'the query');

  const outputs = table.columns.map((column) => {
    const expr = fields[targets.indexOf(column)]?.expr ?? defaultOf(column, context);
    return { column: newColumn(environment, column.name, expr.type), expr };
  });
  return { table, query: project(relation, outputs) };
}

function findTargets(names: readonly string[] | undefined, table: Table): readonly TableColumn[] {
  if (!names) return table.columns;
  refuseRepeatedNames(names, 'INSERT');
  return names.map((name) => {
    const column = table.columns.find((each) => sameName(each.name, name));
    if (!column) throw unknownColumn(name, formatTableName(table), table.columns);
    return column;
  });
}

function countMismatch(columns: number, values: number, where: string): ThetisError {
  return new ThetisError(
    'column-count',
    `Column count doesn't match value count: ${columns} columns, and ${values} values in ${where}`,
  );
}

function defaultOf(column: TableColumn, { session }: BindContext): Expr {
  const { type } = column;
  switch (column.default?.kind) {
    case 'literal':
      return column.default.value === null ? literal(type, null) : stringLiteral(column.default.value);
    case 'current-timestamp':
      return bindCall('now', [numberLiteral(String(type.kind === 'datetime' ? type.scale : 0))], session);
    case 'current-date':
      return bindCall('curdate', [], session);
    case undefined:
      if (column.nullable) return literal(type, null);
      throw new ThetisError(
        'invalid-data',
        `Column '${column.name}' is NOT NULL and has no default, so it needs a value`,
      );
  }
}

/** Each cell goes to its column by itself. A common type for them, as a query has, could change some. */
function bindRows({ rows }: ValuesNode, targets: readonly TableColumn[], environment: Environment): BoundBlock {
  const cells = rows.map((row, at) => {
    if (row.length !== targets.length && row.length > 0)
      throw countMismatch(targets.length, row.length, `row ${at + 1}`);
    return targets.map((column, index) => {
      const node = row[index];
      const isDefault = !node || node.kind === 'default';
      return towards(
        column.type,
        isDefault ? defaultOf(column, environment.statement.context) : bindCell(node, environment),
      );
    });
  });
  const types = targets.map((_, index) => {
    const type = cells[0]?.[index]?.type ?? STRING;
    // Text holds any value whole, until the store converts it and can name the one that does not fit.
    return cells.every((row) => sameType(row[index]?.type ?? STRING, type)) ? type : STRING;
  });
  return valuesOf(cells, types, (index) => targets[index]?.name ?? '', environment);
}

/** Converts a cell now, if that cannot hide a bad value. */
function towards(type: DataType, cell: Expr): Expr {
  if (isText(type)) return castTo(cell, STRING);
  if (cell.kind !== 'literal') return type.kind === 'boolean' && !isText(cell.type) ? castTo(cell, type) : cell;
  const converted = castTo(cell, type);
  return converted.kind === 'literal' && (converted.value !== null || cell.value === null) ? converted : cell;
}
