import { ThetisError } from '@thetis/errors';
import { type Expr, literal } from '@thetis/query-tree';
import { isFloating, isNumericText, NUMERIC_TEXT, STRING } from '@thetis/types';
import { numberKey } from '../sql/number-key';
import { castTo } from './cast-to';
import { NUMBER_KEY } from './conversion-calls';
import { exactText, parseExact } from './exact-number';

/** Text that compares as the number in `expr` does, to the last digit. */
export function keyOfNumber(expr: Expr): Expr {
  if (expr.kind !== 'literal')
    return { kind: 'call', name: NUMBER_KEY, type: STRING, args: [castTo(expr, NUMERIC_TEXT)] };
  if (expr.value === null) return literal(STRING, null);
  // A literal of over 38 digits has become a double, and lost some that may decide.
  if (isFloating(expr.type)) {
    const advice = 'write the number in quotes, or cast the text to DOUBLE';
    throw new ThetisError(
      'invalid-argument',
      `A number kept as text cannot be compared with the double ${expr.value}: ${advice}`,
    );
  }
  const number = parseExact(expr.value);
  return literal(STRING, numberKey(number ? exactText(number) : expr.value));
}

/** What the engine must sort or match in place of a value, to get the order and the equality of its type. */
export const orderKey = (expr: Expr): Expr => (isNumericText(expr.type) ? keyOfNumber(expr) : expr);
