import type { Expr } from '@thetis/query-tree';
import { bindCall, castTo, type SessionFacts } from '@thetis/sql-functions';
import { BIGINT, type DataType, datetime, isDateLike, MAX_TIME_SCALE } from '@thetis/types';

/** A cast that the statement spells out. Only such a cast takes a time to a moment, counted from today's midnight. */
export function bindCast(operand: Expr, type: DataType, session: SessionFacts): Expr {
  if (operand.type.kind !== 'time' || !isDateLike(type)) return castTo(operand, type, session.timeZone);
  const midnight = castTo(bindCall('curdate', [], session), datetime(MAX_TIME_SCALE));
  return castTo(bindCall('microseconds_add', [midnight, castTo(operand, BIGINT)], session), type);
}
