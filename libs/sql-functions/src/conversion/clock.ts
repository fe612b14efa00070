import { type Expr, literal } from '@thetis/query-tree';
import { BOOLEAN, type DataType, isText, MAX_TIME_SCALE, time } from '@thetis/types';
import { constantOf } from '../arguments';
import { castTo } from './cast-to';
import { momentTypeOf } from './comparison';
import { IS_BARE_TIME } from './conversion-calls';
import { BARE_TIME_FORM } from './text-forms';

const BARE_TIME = new RegExp(BARE_TIME_FORM);
const EXACT_TIME = time(MAX_TIME_SCALE);

/** Only its rows can tell whether such text holds times or moments. */
export const isOpenText = (expr: Expr): boolean => isText(expr.type) && expr.kind !== 'literal';

export const isTimeOnly = (expr: Expr): boolean => expr.type.kind === 'time' || BARE_TIME.test(constantOf(expr) ?? '');

/** The type in which an expression is read where a time will do as well as a moment. */
export function clockTypeOf(expr: Expr): DataType {
  if (expr.type.kind === 'time') return expr.type;
  return isTimeOnly(expr) || isOpenText(expr) ? EXACT_TIME : momentTypeOf(expr);
}

/** `ifTime` where the text is a time with no date, and else `otherwise`. The two have one type. */
function byForm(text: Expr, ifTime: Expr, otherwise: Expr): Expr {
  const when: Expr = { kind: 'call', name: IS_BARE_TIME, type: BOOLEAN, args: [text] };
  return { kind: 'case', type: ifTime.type, branches: [{ when, result: ifTime }], otherwise };
}

/** The time that text spells, alone or after a date. */
export function timeInText(text: Expr, timeZone: string | undefined): Expr {
  return byForm(text, castTo(text, EXACT_TIME), castTo(castTo(text, momentTypeOf(text), timeZone), EXACT_TIME));
}

/** The value where it is a time with no date, and else NULL. A literal has the places that it spells. */
export function onlyTime(expr: Expr): Expr {
  if (expr.type.kind === 'time') return expr;
  if (isOpenText(expr)) return byForm(expr, castTo(expr, EXACT_TIME), literal(EXACT_TIME, null));
  const places = /\.(\d+)/.exec(constantOf(expr) ?? '')?.[1]?.length ?? 0;
  return castTo(expr, time(Math.min(places, MAX_TIME_SCALE)));
}

/** The value as a moment, and NULL where it is a time with no date. */
export function onlyMoment(expr: Expr, timeZone: string): Expr {
  const moment = castTo(expr, momentTypeOf(expr), timeZone);
  return isOpenText(expr) ? byForm(expr, literal(moment.type, null), moment) : moment;
}
