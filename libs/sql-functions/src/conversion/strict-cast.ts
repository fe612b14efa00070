import { type Expr, literal } from '@thetis/query-tree';
import { BOOLEAN, type DataType, NULL_TYPE, STRING } from '@thetis/types';
import { zoneLiteral } from '../sql/zone';
import { castTo } from './cast-to';
import { CAST_LOSES, HOLDS_TOO_LONG, STRICT_CAST } from './conversion-calls';

/** A cast that fails with `message`, where the usual one would make NULL of the value or of a member. */
export function strictCast(expr: Expr, type: DataType, message: string, timeZone?: string): Expr {
  const plain = castTo(expr, type);
  if (plain === expr || expr.type.kind === 'null') return plain;
  const zone = timeZone === undefined ? literal(NULL_TYPE, null) : zoneLiteral(timeZone);
  return { kind: 'call', name: STRICT_CAST, type, args: [expr, zone, literal(STRING, message)] };
}

/** True where a cast would make NULL of the value or of a member. */
export function isLostInCast(expr: Expr, type: DataType): Expr {
  return { kind: 'call', name: CAST_LOSES, type: BOOLEAN, args: [expr, literal(type, null)] };
}

/** True where a nested value has a member that is longer than its `CHAR(n)` or `VARCHAR(n)`. */
export const hasTooLongMember = (expr: Expr): Expr => ({
  kind: 'call',
  name: HOLDS_TOO_LONG,
  type: BOOLEAN,
  args: [expr],
});
