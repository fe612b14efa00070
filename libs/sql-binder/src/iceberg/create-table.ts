import { unsupported } from '@thetis/errors';
import type { TableOutline, Transform } from '@thetis/iceberg';
import type { Query } from '@thetis/query-tree';
import type { ColumnDefinitionNode, CreateTableAsStatement, CreateTableStatement, ExprNode } from '@thetis/sql-parser';
import { type ColumnDefinition, type DataType, findType } from '@thetis/types';
import { type BindContext, sameName, unknownColumn } from '../bind-context';
import { invalidTable } from '../ddl/columns';
import { columnsFromQuery } from '../ddl/query-columns';
import { checkColumnNames } from '../ddl/table-rules';
import { bindBlock } from '../query/block';
import { resolveType } from '../resolve-type';
import { openEnvironment } from '../statements/query';

type Node = CreateTableStatement | CreateTableAsStatement;

const LARGEST_INT = 2 ** 31 - 1;

const TIME_UNITS = new Map<string, 'year' | 'month' | 'day' | 'hour'>([
  ['year', 'year'],
  ['years', 'year'],
  ['month', 'month'],
  ['months', 'month'],
  ['day', 'day'],
  ['days', 'day'],
  ['date', 'day'],
  ['hour', 'hour'],
  ['hours', 'hour'],
  ['date_hour', 'hour'],
]);

function refuseAny(clauses: Readonly<Record<string, unknown>>, where: string): void {
  const found = Object.keys(clauses).find((name) => clauses[name]);
  if (found !== undefined) throw unsupported(`${found} ${where}`);
}

function bindColumn(node: ColumnDefinitionNode): ColumnDefinition {
  const { name, nullable = true, comment } = node;
  const clauses = {
    KEY: node.key,
    'An aggregation': node.aggregation,
    AUTO_INCREMENT: node.autoIncrement,
    DEFAULT: node.default && (node.default.expr.kind !== 'null' || !nullable),
    'ON UPDATE': node.onUpdate,
    'A generating expression': node.generated,
  };
  refuseAny(clauses, `on column '${name}' of an Iceberg table`);
  return { name, type: resolveType(node.type, 'column'), nullable, comment };
}

/** Nothing, if it is no transform. */
function transformOf(node: ExprNode): { transform: Transform; operand?: ExprNode } | undefined {
  if (node.kind !== 'call') return { transform: { kind: 'identity' }, operand: node };
  const { name, args } = node;
  const [first, second] = args;
  const unit = TIME_UNITS.get(name);
  if (unit && args.length === 1) return { transform: { kind: unit }, operand: first };
  if (!['bucket', 'truncate'].includes(name) || args.length !== 2 || first?.kind !== 'number') return undefined;
  const size = Number(first.text);
  if (!/^\d+$/.test(first.text) || size < 1 || size > LARGEST_INT)
    throw invalidTable(`The first argument of ${name}() must be from 1 to ${LARGEST_INT}`);
  const transform: Transform = name === 'bucket' ? { kind: 'bucket', count: size } : { kind: 'truncate', width: size };
  return { transform, operand: second };
}

/** Nothing, if it is no plain name. */
function placeOf(node: ExprNode | undefined, columns: readonly ColumnDefinition[], clause: string): number | undefined {
  const [name, ...more] = node?.kind === 'column' ? node.parts : [];
  if (name === undefined || more.length > 0) return undefined;
  const place = columns.findIndex((each) => sameName(each.name, name));
  if (place < 0) throw unknownColumn(name, clause, columns);
  return place;
}

function bindSortOrder({ sortOrder = [] }: Node, columns: readonly ColumnDefinition[]): TableOutline['sortOrder'] {
  return sortOrder.map(({ expr, descending, nulls = descending ? 'last' : 'first' }, index) => {
    const column = placeOf(expr, columns, 'ORDER BY');
    if (column === undefined) throw invalidTable(`Item ${index + 1} of ORDER BY must be a column`);
    return { column, descending, nulls };
  });
}

function bindPartitioning({ partitioning }: Node, columns: readonly ColumnDefinition[]): TableOutline['partitioning'] {
  return (partitioning?.by ?? []).map((node, index) => {
    const { transform, operand } = transformOf(node) ?? {};
    const column = placeOf(operand, columns, 'PARTITION BY');
    if (!transform || column === undefined) {
      const forms = 'a column, or year, month, day or hour of one, or bucket(N, column) or truncate(N, column)';
      throw invalidTable(`Item ${index + 1} of PARTITION BY must be ${forms}`);
    }
    return { column, transform };
  });
}

/** `query` gives the first rows, for CREATE TABLE AS. */
export async function bindIcebergTable(
  node: Node,
  context: BindContext,
): Promise<{ outline: TableOutline; query?: Query }> {
  const { engine = 'iceberg', keys, partitioning, comment, properties } = node;
  const clauses = {
    [`ENGINE=${engine.toUpperCase()}`]: engine !== 'iceberg',
    [`${keys?.model.toUpperCase() ?? ''} KEY`]: keys,
    'An index': node.kind === 'create-table' && node.indexes.length,
    'PARTITION BY RANGE': partitioning?.method === 'range',
    'A list of partitions': partitioning?.partitions.length,
    'DISTRIBUTED BY': node.distribution,
    ROLLUP: node.rollups.length,
  };
  refuseAny(clauses, 'in an Iceberg table');
  const outlineOf = (columns: readonly ColumnDefinition[]): TableOutline => {
    checkColumnNames(columns.map(({ name }) => name));
    return {
      columns,
      partitioning: bindPartitioning(node, columns),
      sortOrder: bindSortOrder(node, columns),
      comment,
      properties,
    };
  };
  if (node.kind === 'create-table') return { outline: outlineOf(node.columns.map(bindColumn)) };
  const block = bindBlock(node.query, await openEnvironment(node.query, context));
  const columns = columnsFromQuery(block, node).map(({ name, type, nullable }, index) => {
    // An internal table would make text of the bytes that Doris calls text, such as another Iceberg table's binary.
    const own = block.fields[index]?.expr.type;
    return { name, type: own && holdsBytes(own) ? own : type, nullable };
  });
  return { outline: outlineOf(columns), query: block.relation };
}

const holdsBytes = (type: DataType): boolean => findType(type, ({ kind }) => kind === 'varbinary') !== undefined;
