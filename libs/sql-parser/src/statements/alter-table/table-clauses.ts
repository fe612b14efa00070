import { string } from '../../clauses/constant';
import { ifExists, ifNotExists, unqualifiedName } from '../../clauses/name';
import { optionalProperties, propertyList } from '../../clauses/properties';
import type { Cursor, Phrases, Rule } from '../../cursor';
import type { TableClauseNode } from '../../syntax/alter-table';
import { distribution } from '../create-table/distribution';
import { indexDefinition, indexName } from '../create-table/table-index';

export const TABLE_CLAUSES: Phrases<Rule<TableClauseNode>> = {
  RENAME: renameTable,
  'RENAME TO': renameTable,
  'REPLACE WITH TABLE': (cursor) => ({
    kind: 'replace-table',
    name: unqualifiedName(cursor, 'a table name'),
    properties: optionalProperties(cursor),
    force: cursor.accept('FORCE'),
  }),
  SET: setProperties,
  'SET PROPERTIES': setProperties,
  PROPERTIES: setProperties,
  'MODIFY COMMENT': (cursor) => ({ kind: 'modify-comment', comment: string(cursor) }),
  'MODIFY DISTRIBUTION DISTRIBUTED BY': (cursor) => ({
    kind: 'modify-distribution',
    distribution: distribution(cursor),
  }),
  'ADD INDEX': (cursor) => ({
    kind: 'add-index',
    ifNotExists: ifNotExists(cursor),
    index: indexDefinition(cursor, indexName(cursor)),
  }),
  'DROP INDEX': dropIndex,
  'ENABLE FEATURE': (cursor) => ({
    kind: 'enable-feature',
    feature: string(cursor),
    properties: cursor.accept('WITH', 'PROPERTIES') ? propertyList(cursor) : {},
  }),
};

export function dropIndex(cursor: Cursor): TableClauseNode {
  return { kind: 'drop-index', ifExists: ifExists(cursor), name: indexName(cursor) };
}

function renameTable(cursor: Cursor): TableClauseNode {
  return { kind: 'rename-table', newName: unqualifiedName(cursor, 'a table name') };
}

function setProperties(cursor: Cursor): TableClauseNode {
  return { kind: 'set-properties', properties: propertyList(cursor) };
}
