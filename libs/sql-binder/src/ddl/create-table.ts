import { ThetisError, unsupported } from '@thetis/errors';
import type { Query } from '@thetis/query-tree';
import type { CreateTableAsStatement, CreateTableStatement, ExprNode } from '@thetis/sql-parser';
import { type ColumnDefinition, INTERNAL, isFloating, type TableDefinition, type TableName } from '@thetis/types';
import { type BindContext, refuseRepeatedNames, sameName, unknownColumn } from '../bind-context';
import { bindBlock } from '../query/block';
import { resolveTableName } from '../table-names';
import { bindColumnDefinition, columnsFromQuery } from './column-definition';
import { openEnvironment } from '../statements/query';
import { checkTableProperties } from './table-properties';

const MAX_COLUMNS = 4096;
const MAX_COLUMN_NAME_LENGTH = 256;
const MOST_DEFAULT_KEYS = 3;

type CreateNode = CreateTableStatement | CreateTableAsStatement;

export interface BoundCreateTable {
  readonly name: TableName;
  readonly definition: TableDefinition;
  /** The first rows, for CREATE TABLE AS. */
  readonly query?: Query;
  readonly warnings: readonly string[];
}

export async function bindCreateTable(node: CreateNode, context: BindContext): Promise<BoundCreateTable> {
  const name = resolveTableName(node.name, context.session);
  if (name.catalog !== INTERNAL) throw unsupported(`CREATE TABLE in the external catalog '${name.catalog}'`);
  if (node.engine !== undefined && node.engine !== 'olap') throw unsupported(`ENGINE=${node.engine.toUpperCase()}`);
  if (node.keys && node.keys.model !== 'duplicate') throw unsupported(`The ${node.keys.model.toUpperCase()} KEY model`);
  const warnings = checkTableProperties(node.properties);
  if (node.partitioning)
    warnings.push('PARTITION BY is kept and shown, but rows are not checked against the partitions');

  if (node.kind === 'create-table') {
    return { name, definition: define(node, node.columns.map(bindColumnDefinition)), warnings };
  }
  const { relation, fields } = bindBlock(node.query, await openEnvironment(node.query, context));
  return {
    name,
    definition: define(node, columnsFromQuery(fields, node.query, node.columnNames)),
    query: relation,
    warnings,
  };
}

function define(node: CreateNode, columns: readonly ColumnDefinition[]): TableDefinition {
  checkColumnNames(columns.map(({ name }) => name));
  const known = (names: readonly string[], where: string): string[] =>
    names.map((name) => {
      const column = columns.find((each) => sameName(each.name, name));
      if (!column) throw unknownColumn(name, where, columns);
      return column.name;
    });
  const { distribution, partitioning } = node;
  known(partitioning?.by.flatMap(columnNamesIn) ?? [], 'PARTITION BY');
  const flagged = node.kind === 'create-table' ? node.columns.filter(({ key }) => key).map(({ name }) => name) : [];
  const keys = known(node.keys?.columns ?? flagged, 'DUPLICATE KEY');
  const misplaced = keys.find((key, index) => key !== columns[index]?.name);
  if (misplaced !== undefined) {
    throw new ThetisError(
      'invalid-query',
      `The key columns must be the table's first columns, in order, and '${misplaced}' is not`,
    );
  }
  if (node.keys?.clusterBy.length) throw unsupported('CLUSTER BY');
  return {
    columns,
    model: 'duplicate',
    keys: keys.length > 0 ? keys : defaultKeys(columns),
    comment: node.comment,
    partitioning: partitioning?.text,
    distribution: distribution && {
      columns: known(distribution.columns, 'DISTRIBUTED BY'),
      buckets: distribution.buckets,
    },
    indexes: (node.kind === 'create-table' ? node.indexes : []).map((index) => ({
      ...index,
      columns: known(index.columns, `INDEX ${index.name}`),
    })),
    rollups: node.rollups.map((rollup) => ({ ...rollup, columns: known(rollup.columns, `ROLLUP ${rollup.name}`) })),
    properties: node.properties,
  };
}

function checkColumnNames(names: readonly string[]): void {
  if (names.length > MAX_COLUMNS)
    throw new ThetisError('limit-exceeded', `A table may have at most ${MAX_COLUMNS} columns`);
  const bad = names.find((name) => name.length === 0 || name.length > MAX_COLUMN_NAME_LENGTH);
  if (bad !== undefined) {
    throw new ThetisError(
      'invalid-argument',
      `A column's name must have 1 to ${MAX_COLUMN_NAME_LENGTH} characters: '${bad.slice(0, 60)}'`,
    );
  }
  refuseRepeatedNames(names, 'the table');
}

function columnNamesIn(node: ExprNode): string[] {
  if (node.kind === 'column') return [node.parts.join('.')];
  return node.kind === 'call' ? node.args.flatMap(columnNamesIn) : [];
}

/** Doris's choice: the leading columns that can be keys, up to the first VARCHAR. */
function defaultKeys(columns: readonly ColumnDefinition[]): string[] {
  const keys: string[] = [];
  for (const { name, type } of columns.slice(0, MOST_DEFAULT_KEYS)) {
    if (isFloating(type) || type.kind === 'string') break;
    keys.push(name);
    if (type.kind === 'varchar') break;
  }
  return keys;
}
