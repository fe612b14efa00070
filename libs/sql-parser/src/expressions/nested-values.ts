import { name } from '../clauses/name';
import type { Cursor } from '../cursor';
import type { ExprNode } from '../syntax/expression';
import { plainCall } from './call';
import { expression } from './expression';

export function arrayLiteral(cursor: Cursor): ExprNode {
  const offset = cursor.advance().start;
  const items = cursor.at(']') ? [] : cursor.list(expression);
  cursor.expect(']');
  return plainCall({ name: 'array', offset }, items);
}

/** `{k: v, …}` and `{}` are maps, and `{a, b}` is a struct. */
export function mapOrStructLiteral(cursor: Cursor): ExprNode {
  const offset = cursor.advance().start;
  if (cursor.skip('}')) return plainCall({ name: 'map', offset }, []);
  const args = [expression(cursor)];
  const isMap = cursor.accept(':');
  if (isMap) args.push(expression(cursor));
  while (cursor.accept(',')) {
    args.push(expression(cursor));
    if (!isMap) continue;
    cursor.expect(':');
    args.push(expression(cursor));
  }
  cursor.expect('}');
  return plainCall({ name: isMap ? 'map' : 'struct', offset }, args);
}

/** Reads the `[i]`, `[i:n]` or `.field` after a value. */
export function member(cursor: Cursor, value: ExprNode): ExprNode {
  const { key, start: offset } = cursor.advance();
  if (key === '.') return plainCall({ name: 'element_at', offset }, [value, { kind: 'string', value: name(cursor) }]);
  const args = [value, expression(cursor)];
  const isSlice = cursor.accept(':');
  if (isSlice && !cursor.at(']')) args.push(expression(cursor));
  cursor.expect(']');
  return plainCall({ name: isSlice ? 'array_slice' : 'element_at', offset }, args);
}
