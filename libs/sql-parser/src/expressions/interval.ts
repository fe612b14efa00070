import type { Cursor, Phrases } from '../cursor';
import type { IntervalNode, IntervalUnit } from '../syntax/expression';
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

const COMPOUND_UNIT = /^(?:YEAR_MONTH|(?:DAY|HOUR|MINUTE|SECOND)_(?:HOUR|MINUTE|SECOND|MICROSECOND))$/;

export function interval(cursor: Cursor): IntervalNode {
  cursor.expect('INTERVAL');
  const value = expression(cursor);
  const { key } = cursor.token;
  if (COMPOUND_UNIT.test(key)) throw cursor.unsupported(`The interval unit ${key}`);
  return { kind: 'interval', value, unit: cursor.expectOneOf(UNITS) };
}
