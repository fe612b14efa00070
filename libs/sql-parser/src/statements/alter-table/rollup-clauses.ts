import { isName } from '../../clauses/name';
import { optionalProperties } from '../../clauses/properties';
import type { Cursor, Phrases, Rule } from '../../cursor';
import type { RollupClauseNode } from '../../syntax/alter-table';
import { addedRollup, rollupName } from '../create-table/rollup';

export const ROLLUP_CLAUSES: Phrases<Rule<RollupClauseNode>> = {
  'ADD ROLLUP': (cursor) => ({ kind: 'add-rollups', rollups: rollupList(cursor, addedRollup) }),
  'DROP ROLLUP': dropRollups,
  'RENAME ROLLUP': renameRollup,
};

/** The words that open a clause of ALTER TABLE and could also be names. */
const CLAUSE_STARTS = new Set(['ADD', 'MODIFY', 'RENAME', 'REPLACE', 'ENABLE', 'PROPERTIES']);

/** A comma leads either to another rollup or to the next clause. */
function rollupList<T>(cursor: Cursor, item: Rule<T>): T[] {
  const items = [item(cursor)];
  while (isName(cursor.peek(1)) && !CLAUSE_STARTS.has(cursor.peek(1).key) && cursor.skip(',')) items.push(item(cursor));
  return items;
}

function dropRollups(cursor: Cursor): RollupClauseNode {
  const dropped = rollupList(cursor, () => ({ name: rollupName(cursor), properties: optionalProperties(cursor) }));
  return {
    kind: 'drop-rollups',
    names: dropped.map(({ name }) => name),
    properties: Object.fromEntries(dropped.flatMap(({ properties }) => Object.entries(properties))),
  };
}

function renameRollup(cursor: Cursor): RollupClauseNode {
  const name = rollupName(cursor);
  cursor.skip('TO');
  return { kind: 'rename-rollup', name, newName: rollupName(cursor) };
}
