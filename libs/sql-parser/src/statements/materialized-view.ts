import { optionalComment, string, wholeNumber } from '../clauses/constant';
import { columnNames, ifExists, ifNotExists, tableName, unqualifiedName, viewName } from '../clauses/name';
import { partitionClause } from '../clauses/partition-names';
import { optionalProperties, propertyList } from '../clauses/properties';
import type { Cursor, Phrases, Rule } from '../cursor';
import { expression } from '../expressions/expression';
import { UNITS } from '../expressions/interval';
import type { Statement } from '../syntax/statement';
import type {
  AlterAsyncViewStatement,
  RefreshAsyncViewStatement,
  RefreshMethodName,
  RefreshNode,
  RefreshTriggerNode,
  ViewStatement,
} from '../syntax/view';
import { optionalDistribution } from './create-table/distribution';
import { optionalViewColumns, writtenQuery } from './view';

export const MATERIALIZED_VIEW_STATEMENTS: Phrases<Rule<Statement>> = {
  'CREATE MATERIALIZED VIEW': create,
  'ALTER MATERIALIZED VIEW': (cursor) => ({
    kind: 'alter-async-view',
    name: viewName(cursor),
    change: cursor.expectOneOf(CHANGES)(cursor),
  }),
  'DROP MATERIALIZED VIEW': drop,
  'REFRESH MATERIALIZED VIEW': refreshNow,
  'PAUSE MATERIALIZED VIEW JOB ON': (cursor) => ({ kind: 'pause-async-view', name: viewName(cursor) }),
  'RESUME MATERIALIZED VIEW JOB ON': (cursor) => ({ kind: 'resume-async-view', name: viewName(cursor) }),
};

type Change = AlterAsyncViewStatement['change'];

const CHANGES: Phrases<Rule<Change>> = {
  RENAME: rename,
  'RENAME TO': rename,
  REFRESH: changeRefresh,
  SET: (cursor) => ({ kind: 'set-properties', properties: propertyList(cursor) }),
  'REPLACE WITH MATERIALIZED VIEW': (cursor) => ({
    kind: 'replace',
    name: unqualifiedName(cursor, 'a view name'),
    properties: optionalProperties(cursor),
  }),
};

const METHODS: Phrases<RefreshMethodName> = { COMPLETE: 'complete', AUTO: 'auto' };

const TRIGGERS: Phrases<Rule<RefreshTriggerNode>> = {
  'ON MANUAL': () => ({ kind: 'manual' }),
  'ON COMMIT': () => ({ kind: 'commit' }),
  'ON SCHEDULE EVERY': (cursor) => ({
    kind: 'schedule',
    every: wholeNumber(cursor),
    unit: cursor.expectOneOf(UNITS),
    starts: cursor.accept('STARTS') ? string(cursor) : undefined,
  }),
};

function create(cursor: Cursor): ViewStatement {
  const head = { ifNotExists: ifNotExists(cursor), name: viewName(cursor) };
  const asyncClauses = {
    columns: optionalViewColumns(cursor),
    build: cursor.choose({ 'BUILD IMMEDIATE': 'immediate', 'BUILD DEFERRED': 'deferred' } as const),
    refresh: cursor.accept('REFRESH') ? refresh(cursor) : undefined,
    keys: cursor.choose({ KEY: columnNames, 'DUPLICATE KEY': columnNames })?.(cursor),
    comment: optionalComment(cursor),
    partitionBy: cursor.accept('PARTITION', 'BY') ? cursor.parenthesized(expression) : undefined,
    distribution: optionalDistribution(cursor),
  };
  const body = { properties: optionalProperties(cursor), ...writtenQuery(cursor) };
  if (Object.values(asyncClauses).some((clause) => clause !== undefined)) {
    return { kind: 'create-async-view', ...head, ...asyncClauses, refresh: asyncClauses.refresh ?? {}, ...body };
  }
  return {
    kind: 'create-sync-view',
    ...head,
    ...body,
    properties: { ...body.properties, ...optionalProperties(cursor) },
  };
}

function drop(cursor: Cursor): ViewStatement {
  const head = { ifExists: ifExists(cursor), name: viewName(cursor) };
  // Older versions of Doris say FROM.
  const onTable = cursor.accept('ON') || cursor.skip('FROM');
  return onTable ? { kind: 'drop-sync-view', ...head, table: tableName(cursor) } : { kind: 'drop-async-view', ...head };
}

function refreshNow(cursor: Cursor): RefreshAsyncViewStatement {
  const head = { kind: 'refresh-async-view', name: viewName(cursor) } as const;
  const method = cursor.choose(METHODS);
  return method ? { ...head, method } : { ...head, partitions: partitionClause(cursor) };
}

function refresh(cursor: Cursor): RefreshNode {
  return { method: cursor.choose(METHODS), trigger: cursor.choose(TRIGGERS)?.(cursor) };
}

function changeRefresh(cursor: Cursor): Change {
  const node = refresh(cursor);
  if (!node.method && !node.trigger) throw cursor.unexpected();
  return { kind: 'refresh', refresh: node };
}

function rename(cursor: Cursor): Change {
  return { kind: 'rename', name: unqualifiedName(cursor, 'a view name') };
}
