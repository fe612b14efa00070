import { bracketHints, commentHints } from '../clauses/hints';
import { columnNames } from '../clauses/name';
import type { Cursor, Phrases } from '../cursor';
import { expression } from '../expressions/expression';
import type { JoinNode, JoinTypeName, TableRefNode } from '../syntax/query';
import { tableFactor } from './table-factor';

const JOIN_TYPES: Phrases<JoinTypeName> = {
  JOIN: 'inner',
  'INNER JOIN': 'inner',
  'CROSS JOIN': 'cross',
  'LEFT JOIN': 'left',
  'LEFT OUTER JOIN': 'left',
  'LEFT SEMI JOIN': 'left-semi',
  'LEFT ANTI JOIN': 'left-anti',
  'RIGHT JOIN': 'right',
  'RIGHT OUTER JOIN': 'right',
  'RIGHT SEMI JOIN': 'right-semi',
  'RIGHT ANTI JOIN': 'right-anti',
  'FULL JOIN': 'full',
  'FULL OUTER JOIN': 'full',
};

const ASOF_TYPES: Phrases<JoinTypeName> = { JOIN: 'left', 'LEFT JOIN': 'left', 'INNER JOIN': 'inner' };

const JOIN_STARTS = new Set(['NATURAL', 'ASOF', ...Object.keys(JOIN_TYPES).map((phrase) => phrase.split(' ')[0])]);

export function optionalFrom(cursor: Cursor): TableRefNode | undefined {
  if (!cursor.accept('FROM')) return undefined;
  if (cursor.peek(1).key !== '.' && cursor.skip('DUAL')) return undefined;
  return tableList(cursor);
}

export function tableList(cursor: Cursor): TableRefNode {
  let left = joinedTables(cursor);
  for (let offset = cursor.token.start; cursor.accept(','); offset = cursor.token.start) {
    left = { kind: 'join', type: 'cross', left, right: joinedTables(cursor), natural: false, offset };
  }
  return left;
}

export function atJoin(cursor: Cursor): boolean {
  return JOIN_STARTS.has(cursor.token.key);
}

function joinedTables(cursor: Cursor): TableRefNode {
  let left = tableFactor(cursor);
  while (atJoin(cursor)) left = join(cursor, left);
  cursor.offer('JOIN');
  return left;
}

function join(cursor: Cursor, left: TableRefNode): JoinNode {
  const offset = cursor.token.start;
  const natural = cursor.skip('NATURAL');
  const isAsof = !natural && cursor.skip('ASOF');
  const type = cursor.expectOneOf(isAsof ? ASOF_TYPES : JOIN_TYPES);
  const hint = distributionHint(cursor);
  const right = tableFactor(cursor);
  if (isAsof) cursor.expect('MATCH_CONDITION');
  const closest = isAsof ? cursor.parenthesized(expression) : undefined;
  const node: JoinNode = { kind: 'join', type, left, right, natural, closest, hint, offset };
  if (natural) return node;
  if (cursor.accept('ON')) return { ...node, on: expression(cursor) };
  return cursor.accept('USING') ? { ...node, using: columnNames(cursor) } : node;
}

function distributionHint(cursor: Cursor): JoinNode['hint'] {
  const offset = cursor.token.start;
  const [hint, ...others] = [...commentHints(cursor), ...bracketHints(cursor)];
  if (!hint) return undefined;
  const name = hint.kind === 'hint' && others.length === 0 ? hint.name : undefined;
  if (name === 'broadcast' || name === 'shuffle') return name;
  throw cursor.invalid('the hint of a join is either broadcast or shuffle', offset);
}
