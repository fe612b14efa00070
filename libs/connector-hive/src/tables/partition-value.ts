import { textOfValue, valueOfText } from '@thetis/lake';
import { DEFAULT_PARTITION } from '@thetis/metastore';
import { type DataType, fitsInteger, isInteger, isText } from '@thetis/types';

const NUMBER = /^([+-]?)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,2}))?$/i;
const MOMENT = /^(\d{4})-(\d\d?)-(\d\d?)(?:[ T](\d\d?):(\d\d?)(?::(\d\d?)(?:\.(\d{1,9}))?)?)?$/;

/** The number times 10 to the `scale`, cut off toward zero. */
function digitsOf(text: string, scale: number): bigint | undefined {
  const [, sign = '', whole = '', fraction = '', exponent = '0'] = NUMBER.exec(text) ?? [];
  if (whole + fraction === '') return undefined;
  const [digits, shift] = [BigInt(sign + whole + fraction), scale + Number(exponent) - fraction.length];
  return shift < 0 ? digits / 10n ** BigInt(-shift) : digits * 10n ** BigInt(shift);
}

function momentOf(text: string, hasClock: boolean): string {
  const [, year, month, day, hours, minutes, seconds, fraction = '0'] = MOMENT.exec(text) ?? [];
  const two = (digits = '0'): string => digits.padStart(2, '0');
  const date = `${year ?? ''}-${two(month)}-${two(day)}`;
  return hasClock ? `${date} ${two(hours)}:${two(minutes)}:${two(seconds)}.${fraction.slice(0, 6)}` : date;
}

/**
 * A partition's value as a client would see it. A folder's name may be any text, whatever the key's type: as in Hive, what is
 * no value of the type is NULL.
 */
export function partitionValueOf(stored: string, type: DataType): string | null {
  if (stored === DEFAULT_PARTITION) return null;
  if (type.kind === 'char') return stored.replace(/ +$/, '');
  if (isText(type) || type.kind === 'varbinary') return stored;
  const text = stored.trim();
  if (isInteger(type)) {
    const value = /e/i.test(text) ? undefined : digitsOf(text, 0);
    return value !== undefined && fitsInteger(value, type) ? String(value) : null;
  }
  if (type.kind === 'decimal') {
    const finer = digitsOf(text, type.scale + 1);
    if (finer === undefined) return null;
    const value = (finer + (finer < 0n ? -5n : 5n)) / 10n;
    return (value < 0n ? -value : value) < 10n ** BigInt(type.precision) ? textOfValue(value, type) : null;
  }
  const isMoment = type.kind === 'date' || type.kind === 'datetime';
  const value = valueOfText(isMoment ? momentOf(text, type.kind === 'datetime') : text, type);
  return value === undefined ? null : textOfValue(value, type);
}
