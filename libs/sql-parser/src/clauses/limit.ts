import type { Cursor } from '../cursor';
import type { LimitNode } from '../syntax/query';
import { wholeNumber } from './constant';

export function optionalLimit(cursor: Cursor): LimitNode | undefined {
  if (!cursor.accept('LIMIT')) return undefined;
  const first = wholeNumber(cursor);
  if (cursor.accept(',')) return { count: wholeNumber(cursor), offset: first };
  return { count: first, offset: cursor.accept('OFFSET') ? wholeNumber(cursor) : 0 };
}
