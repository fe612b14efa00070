import {
  type DataType,
  fitsInteger,
  floatingText,
  isDateLike,
  isFloating,
  isInteger,
  isText,
  MAX_VARCHAR_LENGTH,
} from '@thetis/types';
import { conversionOf } from './conversions';
import { exactText, parseExact, precisionOf, roundToScale, wholePart } from './exact-number';
import { momentText, parseMoment } from './moment';
import { FALSE_WORDS, INTEGER_FORM, TRUE_WORDS } from './text-forms';

const INTEGER = new RegExp(INTEGER_FORM);

/** The characters that a cast to a text type keeps, if it cuts at all. A `VARCHAR` with no length does not. */
export function keptLength(from: DataType, to: DataType): number | undefined {
  if (!('length' in to) || to.length === MAX_VARCHAR_LENGTH) return undefined;
  return 'length' in from && from.length <= to.length ? undefined : to.length;
}

/** A cast of a literal's value, where that is simple. `undefined` leaves it to the engine. */
export function foldCast(value: string, from: DataType, to: DataType): string | null | undefined {
  if (conversionOf(from, to)) return undefined;
  if (isText(to)) {
    const length = keptLength(from, to) ?? Infinity;
    return value.length <= length ? value : Array.from(value).slice(0, length).join('');
  }
  if (from.kind === 'time' || to.kind === 'time') return undefined;
  if (isDateLike(to)) return isText(from) || isDateLike(from) ? foldMoment(value, to) : undefined;
  if (isDateLike(from)) return undefined;
  if (isFloating(from)) {
    return isFloating(to) ? floatingText(from.kind === 'float' ? Math.fround(Number(value)) : value, to) : undefined;
  }
  if (isText(from) && to.kind === 'boolean') {
    const word = value.toLowerCase();
    return TRUE_WORDS.includes(word) ? '1' : FALSE_WORDS.includes(word) ? '0' : undefined;
  }
  return foldNumber(value, to);
}

function foldMoment(value: string, to: DataType): string | null | undefined {
  const moment = parseMoment(value);
  if (!moment) return null;
  return moment.hasZone && to.kind === 'datetime' ? undefined : momentText(moment, to);
}

function foldNumber(value: string, to: DataType): string | null | undefined {
  const number = parseExact(value);
  if (!number) return undefined;
  if (isFloating(to)) return floatingText(Number(value), to);
  if (isInteger(to))
    return INTEGER.test(value) && fitsInteger(wholePart(number), to) ? String(wholePart(number)) : null;
  if (to.kind !== 'decimal') return number.digits === 0n ? '0' : '1';
  const rounded = roundToScale(number, to.scale);
  return precisionOf(rounded) <= to.precision ? exactText(rounded) : null;
}
