import { bracketHints } from '../clauses/hints';
import { isName, tableName } from '../clauses/name';
import { optionalPartitionNames } from '../clauses/partition-names';
import { propertyList } from '../clauses/properties';
import type { Cursor, Phrases } from '../cursor';
import type { TableFunctionNode, TableNode, TableRefNode } from '../syntax/query';
import { optionalTableAlias } from './alias';
import { tableList } from './from';
import { unnest, withLateralViews } from './lateral-view';
import { isQueryKeyword, query, queryFrom } from './query';
import { optionalSample } from './sample';
import { optionalTableVersion } from './table-version';

const REFUSED_AFTER_TABLE: Phrases<string> = {
  TABLET: 'TABLET (…)',
  INDEX: 'Reading a table through a named INDEX',
  'FOR VERSION': 'FOR VERSION AS OF anywhere but right after the name of a table',
  'FOR TIME': 'FOR TIME AS OF anywhere but right after the name of a table',
  '@': '@ anywhere but right after the name of a table',
};

/** One operand of a join. */
export function tableFactor(cursor: Cursor): TableRefNode {
  if (cursor.skip('LATERAL', 'UNNEST') || (cursor.peek(1).key === '(' && cursor.skip('UNNEST'))) return unnest(cursor);
  cursor.refuse({ LATERAL: 'LATERAL before anything but VIEW or UNNEST' });
  const factor = cursor.at('(') ? parenthesizedFactor(cursor) : namedFactor(cursor);
  cursor.refuse(REFUSED_AFTER_TABLE);
  return withLateralViews(cursor, factor);
}

function namedFactor(cursor: Cursor): TableNode | TableFunctionNode {
  if (isName(cursor.token) && cursor.peek(1).key === '(') {
    const { text, start: offset } = cursor.advance();
    const properties = propertyList(cursor);
    return { kind: 'table-function', name: text.toLowerCase(), properties, alias: optionalTableAlias(cursor), offset };
  }
  const table: TableNode = {
    kind: 'table',
    name: tableName(cursor),
    version: optionalTableVersion(cursor),
    partitions: optionalPartitionNames(cursor),
    alias: optionalTableAlias(cursor),
    sample: optionalSample(cursor),
  };
  // A table's hints, such as [PREAGGOPEN], tune the scan of a tablet.
  bracketHints(cursor);
  return table;
}

function parenthesizedFactor(cursor: Cursor): TableRefNode {
  const offset = cursor.token.start;
  const inside = cursor.parenthesized((): TableRefNode => {
    if (isQueryKeyword(cursor.token)) return { kind: 'derived', query: query(cursor), offset };
    // `((SELECT …) …` opens a join or a set operation. A query that has no alias and stands alone goes on as a query.
    const tables = cursor.nested(tableList);
    if (tables.kind !== 'derived' || tables.alias) return tables;
    return { kind: 'derived', query: cursor.nested(() => queryFrom(cursor, tables.query)), offset };
  });
  return inside.kind === 'derived' && !inside.alias ? { ...inside, alias: optionalTableAlias(cursor) } : inside;
}
