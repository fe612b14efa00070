import { columnNames, name } from '../../clauses/name';
import { optionalProperties } from '../../clauses/properties';
import type { Cursor } from '../../cursor';
import type { AddedRollupNode } from '../../syntax/alter-table';
import type { RollupNode } from '../../syntax/create-table';

export function rollupName(cursor: Cursor): string {
  return name(cursor, 'a rollup name');
}

/** As CREATE TABLE has it. */
export function rollup(cursor: Cursor): RollupNode {
  return { ...rollupHead(cursor), properties: optionalProperties(cursor) };
}

/** As ADD ROLLUP has it. */
export function addedRollup(cursor: Cursor): AddedRollupNode {
  return { ...rollupHead(cursor), from: optionalFromRollup(cursor), properties: optionalProperties(cursor) };
}

export function optionalFromRollup(cursor: Cursor): string | undefined {
  return cursor.accept('FROM') ? rollupName(cursor) : undefined;
}

function rollupHead(cursor: Cursor): Omit<RollupNode, 'properties'> {
  return {
    name: rollupName(cursor),
    columns: columnNames(cursor),
    duplicateKeys: cursor.accept('DUPLICATE', 'KEY') ? columnNames(cursor) : [],
  };
}
