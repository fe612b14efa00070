import { string } from '../../clauses/constant';
import { columnName, columnNames } from '../../clauses/name';
import { optionalProperties } from '../../clauses/properties';
import type { Cursor, Phrases, Rule } from '../../cursor';
import type { ColumnClauseNode, ColumnPositionNode } from '../../syntax/alter-table';
import { columnDefinition } from '../create-table/column';
import { optionalFromRollup, rollupName } from '../create-table/rollup';

export const COLUMN_CLAUSES: Phrases<Rule<ColumnClauseNode>> = {
  'ADD COLUMN': addColumns,
  'DROP COLUMN': (cursor) => ({
    kind: 'drop-column',
    name: columnName(cursor),
    rollup: optionalFromRollup(cursor),
    properties: optionalProperties(cursor),
  }),
  'MODIFY COLUMN': modifyColumn,
  'RENAME COLUMN': renameColumn,
  'ORDER BY': (cursor) => ({
    kind: 'order-columns',
    columns: columnNames(cursor),
    rollup: optionalFromRollup(cursor),
    properties: optionalProperties(cursor),
  }),
};

function addColumns(cursor: Cursor): ColumnClauseNode {
  const added = cursor.at('(')
    ? { columns: cursor.tuple(columnDefinition) }
    : { columns: [columnDefinition(cursor)], position: optionalPosition(cursor) };
  const rollup = cursor.accept('TO') || cursor.accept('IN') ? rollupName(cursor) : undefined;
  return { kind: 'add-columns', ...added, rollup, properties: optionalProperties(cursor) };
}

function modifyColumn(cursor: Cursor): ColumnClauseNode {
  if (cursor.peek(1).key === 'COMMENT') {
    const name = columnName(cursor);
    cursor.expect('COMMENT');
    return { kind: 'modify-column-comment', name, comment: string(cursor), properties: optionalProperties(cursor) };
  }
  return {
    kind: 'modify-column',
    column: columnDefinition(cursor),
    position: optionalPosition(cursor),
    rollup: optionalFromRollup(cursor),
    properties: optionalProperties(cursor),
  };
}

function renameColumn(cursor: Cursor): ColumnClauseNode {
  const name = columnName(cursor);
  cursor.skip('TO');
  return { kind: 'rename-column', name, newName: columnName(cursor), properties: optionalProperties(cursor) };
}

function optionalPosition(cursor: Cursor): ColumnPositionNode | undefined {
  if (cursor.accept('FIRST')) return { kind: 'first' };
  return cursor.accept('AFTER') ? { kind: 'after', column: columnName(cursor) } : undefined;
}
