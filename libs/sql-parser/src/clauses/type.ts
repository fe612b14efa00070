import type { Cursor } from '../cursor';
import type { TypeMemberNode, TypeNode } from '../syntax/type';
import { optionalComment, wholeNumber } from './constant';
import { anyWord } from './name';

/** Second words that add nothing to the first. */
const FILLERS: Readonly<Record<string, readonly string[]>> = {
  DOUBLE: ['PRECISION'],
  SIGNED: ['INT', 'INTEGER'],
  UNSIGNED: ['INT', 'INTEGER'],
};

const WITH_MEMBERS = new Set(['ARRAY', 'MAP', 'STRUCT']);

/** Any word passes for a type name; the binder knows which exist. */
export function dataType(cursor: Cursor): TypeNode {
  const { kind, key, text, start: offset } = cursor.token;
  if (kind !== 'word') throw cursor.unexpected('a type');
  cursor.refuse({ 'AGG_STATE <': 'The type AGG_STATE', 'VARIANT <': 'The type VARIANT with typed fields' });
  cursor.advance();
  if (FILLERS[key]?.includes(cursor.token.key)) cursor.advance();
  const name = text.toLowerCase();
  if (WITH_MEMBERS.has(key)) return { name, args: [], members: cursor.nested(members), offset };
  const args = cursor.skip('(', '*', ')') || !cursor.at('(') ? [] : cursor.tuple(wholeNumber);
  cursor.refuse({ UNSIGNED: 'An UNSIGNED type' });
  return { name, args, offset };
}

function members(cursor: Cursor): TypeMemberNode[] {
  cursor.expect('<');
  const result = cursor.list(member);
  cursor.expect('>');
  return result;
}

function member(cursor: Cursor): TypeMemberNode {
  if (cursor.peek(1).key !== ':') return { type: dataType(cursor) };
  const name = anyWord(cursor, 'a field name');
  cursor.expect(':');
  return { name, type: dataType(cursor), comment: optionalComment(cursor) };
}
