import { optionalComment, string } from '../clauses/constant';
import { catalogName, ifExists, ifNotExists } from '../clauses/name';
import { optionalProperties, propertyList } from '../clauses/properties';
import type { Cursor, Phrases, Rule } from '../cursor';
import type { AlterCatalogStatement, CreateCatalogStatement, Statement } from '../syntax/statement';

export const CATALOG_STATEMENTS: Phrases<Rule<Statement>> = {
  'CREATE CATALOG': createCatalog,
  'ALTER CATALOG': (cursor) => ({
    kind: 'alter-catalog',
    name: catalogName(cursor),
    change: cursor.expectOneOf(CHANGES)(cursor),
  }),
  'DROP CATALOG': (cursor) => ({ kind: 'drop-catalog', ifExists: ifExists(cursor), name: catalogName(cursor) }),
  'REFRESH CATALOG': (cursor) => ({
    kind: 'refresh-catalog',
    name: catalogName(cursor),
    properties: optionalProperties(cursor),
  }),
};

const CHANGES: Phrases<Rule<AlterCatalogStatement['change']>> = {
  RENAME: (cursor) => ({ kind: 'rename', name: catalogName(cursor) }),
  'SET PROPERTIES': (cursor) => ({ kind: 'set-properties', properties: propertyList(cursor) }),
  'MODIFY COMMENT': (cursor) => ({ kind: 'modify-comment', comment: string(cursor) }),
};

function createCatalog(cursor: Cursor): CreateCatalogStatement {
  const head = { ifNotExists: ifNotExists(cursor), name: catalogName(cursor) };
  cursor.refuse({ 'WITH RESOURCE': 'CREATE CATALOG … WITH RESOURCE' });
  return { kind: 'create-catalog', ...head, comment: optionalComment(cursor), properties: optionalProperties(cursor) };
}
