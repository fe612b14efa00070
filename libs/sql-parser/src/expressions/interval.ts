import type { Cursor, Phrases } from '../cursor';
import type { CompoundUnit, ExprNode, IntervalUnit } from '../syntax/expression';
import { plainCall } from './call';
import { expression } from './expression';

export const UNITS: Phrases<IntervalUnit> = {
  YEAR: 'year',
  QUARTER: 'quarter',
  MONTH: 'month',
  WEEK: 'week',
  DAY: 'day',
  HOUR: 'hour',
  MINUTE: 'minute',
  SECOND: 'second',
  MILLISECOND: 'millisecond',
  MICROSECOND: 'microsecond',
};

const COMPOUND_UNITS: Phrases<CompoundUnit> = {
  YEAR_MONTH: 'year_month',
  DAY_HOUR: 'day_hour',
  DAY_MINUTE: 'day_minute',
  DAY_SECOND: 'day_second',
  DAY_MICROSECOND: 'day_microsecond',
  HOUR_MINUTE: 'hour_minute',
  HOUR_SECOND: 'hour_second',
  HOUR_MICROSECOND: 'hour_microsecond',
  MINUTE_SECOND: 'minute_second',
  MINUTE_MICROSECOND: 'minute_microsecond',
  SECOND_MICROSECOND: 'second_microsecond',
};

const BARE_FIELDS = /^[\d\s./+*-]+$/;

/** `INTERVAL amount unit`, or the function `INTERVAL(n, threshold, …)`. */
export function interval(cursor: Cursor): ExprNode {
  const offset = cursor.token.start;
  cursor.expect('INTERVAL');
  if (atArgumentList(cursor)) return plainCall({ name: 'interval', offset }, cursor.tuple(expression));
  const start = cursor.token.start;
  const value = expression(cursor);
  const written = cursor.textFrom(start);
  const unit = cursor.choose(COMPOUND_UNITS);
  if (!unit) return { kind: 'interval', value, unit: cursor.expectOneOf(UNITS) };
  // To Doris, `6/4 HOUR_MINUTE` is two fields and no quotient.
  return { kind: 'interval', value: BARE_FIELDS.test(written) ? { kind: 'string', value: written } : value, unit };
}

/** Whether parentheses open here that have a comma of their own, and hold no query. */
function atArgumentList(cursor: Cursor): boolean {
  if (!cursor.at('(') || ['SELECT', 'WITH'].includes(cursor.peek(1).key)) return false;
  for (let distance = 1, depth = 1; depth > 0; distance++) {
    const { key, kind } = cursor.peek(distance);
    if (kind === 'end') break;
    if (key === ',' && depth === 1) return true;
    if (['(', '[', '{'].includes(key)) depth++;
    if ([')', ']', '}'].includes(key)) depth--;
  }
  return false;
}
