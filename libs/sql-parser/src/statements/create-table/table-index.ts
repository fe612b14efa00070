import { optionalComment } from '../../clauses/constant';
import { columnNames, name } from '../../clauses/name';
import { optionalProperties } from '../../clauses/properties';
import type { Cursor } from '../../cursor';
import type { IndexNode } from '../../syntax/create-table';

export function indexName(cursor: Cursor): string {
  return name(cursor, 'an index name');
}

/** The name is read first, since CREATE INDEX puts the table between it and the rest. */
export function indexDefinition(cursor: Cursor, named: string): IndexNode {
  return {
    name: named,
    columns: columnNames(cursor),
    using: cursor.accept('USING') ? name(cursor, 'an index type').toLowerCase() : undefined,
    properties: optionalProperties(cursor),
    comment: optionalComment(cursor),
  };
}
