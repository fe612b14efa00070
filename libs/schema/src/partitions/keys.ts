import { type DataType, INTEGER_BITS, isDateLike, isInteger, isText } from '@thetis/types';
import { MAXVALUE, type PartitionKey, type PartitionValue } from '../partitioning';

const FIRST_MOMENT = '0000-01-01 00:00:00.000000';

/** MAXVALUE loses its identity in JSON. */
export const isMax = (value: PartitionValue | undefined): value is typeof MAXVALUE =>
  typeof value === 'object' && value !== null;

const order = <Value>(a: Value, b: Value): number => (a < b ? -1 : a > b ? 1 : 0);
const rank = (value: PartitionValue): number => (value === null ? -1 : isMax(value) ? 1 : 0);
const fullMoment = (text: string): string => text + FIRST_MOMENT.slice(text.length);

/** The engine's order: text by its bytes. Dates and datetimes of any scale compare with each other. */
export function compareValues(a: PartitionValue, b: PartitionValue, type: DataType): number {
  if (typeof a !== 'string' || typeof b !== 'string') return rank(a) - rank(b);
  if (isText(type)) return Buffer.compare(Buffer.from(a), Buffer.from(b));
  return isDateLike(type) ? order(fullMoment(a), fullMoment(b)) : order(BigInt(a), BigInt(b));
}

export function compareKeys(a: PartitionKey, b: PartitionKey, types: readonly DataType[]): number {
  for (const [index, type] of types.entries()) {
    const difference = compareValues(a[index] ?? null, b[index] ?? null, type);
    if (difference !== 0) return difference;
  }
  return 0;
}

function leastValue(type: DataType): string {
  if (isInteger(type)) return String(-(2n ** BigInt(INTEGER_BITS[type.kind] - 1)));
  if (type.kind !== 'datetime') return FIRST_MOMENT.slice(0, 10);
  return FIRST_MOMENT.slice(0, type.scale === 0 ? 19 : 20 + type.scale);
}

/**
 * The one spelling of a range's bound. Doris writes "no bound" as the type's least value, and puts NULL there, so that
 * value and a missing one become NULL. Nothing after a MAXVALUE matters.
 */
export function rangeBound(values: PartitionKey, types: readonly DataType[]): PartitionKey {
  return types.map((type, index) => {
    if (values.slice(0, index + 1).some(isMax)) return MAXVALUE;
    const value = values[index] ?? null;
    return value === leastValue(type) ? null : value;
  });
}

/** One value of a range's bound, as Doris shows it. */
export function boundText(value: PartitionValue | undefined, type: DataType): string {
  return isMax(value) ? 'MAXVALUE' : (value ?? leastValue(type));
}

/** For messages. `nothing` is the word for NULL. */
export function describeKey(key: PartitionKey, nothing = 'NULL'): string {
  return `(${key.map((value) => (isMax(value) ? 'MAXVALUE' : value === null ? nothing : `"${value}"`)).join(', ')})`;
}
