import { wholeNumber } from '../clauses/constant';
import type { Cursor } from '../cursor';
import type { SampleNode } from '../syntax/query';

/** `TABLESAMPLE (n ROWS | n PERCENT) [REPEATABLE seed]` */
export function optionalSample(cursor: Cursor): SampleNode | undefined {
  if (!cursor.skip('TABLESAMPLE')) return undefined;
  cursor.expect('(');
  const offset = cursor.token.start;
  const size = wholeNumber(cursor);
  const unit = cursor.expectOneOf({ ROWS: 'rows', PERCENT: 'percent' } as const);
  cursor.expect(')');
  if (unit === 'percent' && size > 100) throw cursor.invalid('a sample is at most 100 PERCENT', offset);
  return { size, unit, seed: cursor.accept('REPEATABLE') ? wholeNumber(cursor) : undefined };
}
