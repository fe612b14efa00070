import { optionalComment } from '../../clauses/constant';
import { columnNames, ifNotExists, name, tableName } from '../../clauses/name';
import { orderItem } from '../../clauses/order-by';
import { optionalProperties } from '../../clauses/properties';
import type { Cursor, Phrases } from '../../cursor';
import { query, startsQuery } from '../../queries/query';
import type {
  ColumnDefinitionNode,
  CreateTableAsStatement,
  CreateTableLikeStatement,
  CreateTableStatement,
  IndexNode,
  TableClauses,
  TableKeysNode,
} from '../../syntax/create-table';
import { columnDefinition } from './column';
import { optionalDistribution } from './distribution';
import { optionalPartitioning } from './partitioning';
import { rollup, rollupName } from './rollup';
import { indexDefinition, indexName } from './table-index';

const MODELS: Phrases<TableKeysNode['model']> = {
  'DUPLICATE KEY': 'duplicate',
  'UNIQUE KEY': 'unique',
  'AGGREGATE KEY': 'aggregate',
};

export function createTable(cursor: Cursor): CreateTableStatement | CreateTableAsStatement | CreateTableLikeStatement {
  const head = { ifNotExists: ifNotExists(cursor), name: tableName(cursor) };
  if (cursor.accept('LIKE'))
    return { kind: 'create-table-like', ...head, source: tableName(cursor), rollups: copiedRollups(cursor) };
  const hasList = cursor.at('(') && !startsQuery(cursor.peek(1));
  if (hasList && ![',', ')'].includes(cursor.peek(2).key)) {
    const definition = { ...elements(cursor), ...tableClauses(cursor) };
    cursor.refuse({ AS: 'CREATE TABLE … AS with column types' });
    return { kind: 'create-table', ...head, ...definition };
  }
  cursor.offer('(');
  const names = hasList ? columnNames(cursor) : undefined;
  const clauses = tableClauses(cursor);
  if (!startsQuery(cursor.token)) cursor.expect('AS');
  return { kind: 'create-table-as', ...head, columnNames: names, ...clauses, query: query(cursor) };
}

function copiedRollups(cursor: Cursor): CreateTableLikeStatement['rollups'] {
  if (!cursor.accept('WITH', 'ROLLUP')) return [];
  return cursor.at('(') ? cursor.tuple(rollupName) : 'all';
}

function elements(cursor: Cursor): Pick<CreateTableStatement, 'columns' | 'indexes'> {
  const columns: ColumnDefinitionNode[] = [];
  const indexes: IndexNode[] = [];
  cursor.expect('(');
  // Doris allows a comma after the last.
  do {
    cursor.refuse({ 'PRIMARY KEY': 'PRIMARY KEY' });
    if (columns.length > 0 && cursor.skip('INDEX')) indexes.push(index(cursor));
    else columns.push(columnDefinition(cursor));
  } while (cursor.accept(',') && !cursor.at(')'));
  cursor.expect(')');
  return { columns, indexes };
}

function index(cursor: Cursor): IndexNode {
  ifNotExists(cursor);
  return indexDefinition(cursor, indexName(cursor));
}

function tableClauses(cursor: Cursor): TableClauses {
  const clauses = {
    engine: optionalEngine(cursor),
    keys: optionalKeys(cursor),
    sortOrder: cursor.skip('ORDER', 'BY') ? cursor.tuple(orderItem) : undefined,
    comment: optionalComment(cursor),
    partitioning: optionalPartitioning(cursor),
    distribution: optionalDistribution(cursor),
    rollups: cursor.accept('ROLLUP') ? cursor.tuple(rollup) : [],
    properties: optionalProperties(cursor),
  };
  cursor.refuse({ 'BROKER PROPERTIES': 'BROKER PROPERTIES' });
  return clauses;
}

function optionalEngine(cursor: Cursor): string | undefined {
  if (!cursor.accept('ENGINE')) return undefined;
  cursor.accept('=');
  return name(cursor, 'an engine name').toLowerCase();
}

function optionalKeys(cursor: Cursor): TableKeysNode | undefined {
  const model = cursor.choose(MODELS);
  if (!model) return undefined;
  const columns = columnNames(cursor);
  // Later versions of Doris say ORDER BY.
  const clustered = cursor.accept('CLUSTER', 'BY') || cursor.skip('ORDER', 'BY');
  return { model, columns, clusterBy: clustered ? columnNames(cursor) : [] };
}
