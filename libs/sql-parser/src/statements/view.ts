import { optionalComment, string } from '../clauses/constant';
import { columnName, ifExists, ifNotExists, viewName } from '../clauses/name';
import type { Cursor, Phrases, Rule } from '../cursor';
import { query, startsQuery } from '../queries/query';
import type { Statement } from '../syntax/statement';
import type { AlterViewStatement, CreateViewStatement, ViewColumnNode, WrittenQueryNode } from '../syntax/view';

export const VIEW_STATEMENTS: Phrases<Rule<Statement>> = {
  'CREATE VIEW': (cursor) => createView(cursor, false),
  'CREATE OR REPLACE VIEW': (cursor) => createView(cursor, true),
  'ALTER VIEW': (cursor) => ({ kind: 'alter-view', name: viewName(cursor), change: change(cursor) }),
  'DROP VIEW': (cursor) => ({ kind: 'drop-view', ifExists: ifExists(cursor), name: viewName(cursor) }),
};

export function optionalViewColumns(cursor: Cursor): ViewColumnNode[] | undefined {
  if (!cursor.at('(') || startsQuery(cursor.peek(1))) return undefined;
  return cursor.tuple(() => ({ name: columnName(cursor), comment: optionalComment(cursor) }));
}

/** `[AS] query` */
export function writtenQuery(cursor: Cursor): WrittenQueryNode {
  if (!startsQuery(cursor.token)) cursor.expect('AS');
  const { start } = cursor.token;
  return { query: query(cursor), queryText: cursor.textFrom(start), queryOffset: start };
}

function createView(cursor: Cursor, orReplace: boolean): CreateViewStatement {
  if (orReplace && cursor.at('IF')) {
    throw cursor.invalid('OR REPLACE and IF NOT EXISTS cannot be used together', cursor.token.start);
  }
  return {
    kind: 'create-view',
    orReplace,
    ifNotExists: ifNotExists(cursor),
    name: viewName(cursor),
    columns: optionalViewColumns(cursor),
    comment: optionalComment(cursor),
    ...writtenQuery(cursor),
  };
}

function change(cursor: Cursor): AlterViewStatement['change'] {
  if (cursor.accept('MODIFY', 'COMMENT')) return { kind: 'modify-comment', comment: string(cursor) };
  return { kind: 'query', columns: optionalViewColumns(cursor), ...writtenQuery(cursor) };
}
