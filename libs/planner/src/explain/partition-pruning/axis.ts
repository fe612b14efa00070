import { compareValues, isMax, type PartitionValue } from '@thetis/schema';
import { type DataType, isDateLike, isText, MAX_TIME_SCALE, STRING } from '@thetis/types';

/** NULL's place on every axis, below all values. */
export const BOTTOM = -(2n ** 200n);
export const TOP = -BOTTOM;

const MICROSECONDS_PER_DAY = 86_400_000_000n;

/** The places of a column's nearest values on either side of a constant. They are equal if it is one of them. */
export interface Place {
  readonly floor: bigint;
  readonly ceiling: bigint;
}

/** Numbers a column's values in order and with no gaps, so that `k > 9` is seen to miss `[0, 10)`. */
export type Axis = (constant: string) => Place | undefined;

/** Text is numbered by its order among `listed`, the values that the column's partitions name. */
export function axisOf(type: DataType, listed: readonly string[]): Axis {
  if (isText(type)) return textAxis(listed);
  if (!isDateLike(type)) return placeNumber;
  const step = type.kind === 'datetime' ? 10n ** BigInt(MAX_TIME_SCALE - type.scale) : MICROSECONDS_PER_DAY;
  return (constant) => {
    const milliseconds = Date.parse(`${constant.slice(0, 10)}T${constant.slice(11, 19) || '00:00:00'}Z`);
    return divide(BigInt(milliseconds) * 1000n + BigInt(constant.slice(20).padEnd(MAX_TIME_SCALE, '0')), step);
  };
}

export function placeOfBound(value: PartitionValue | undefined, axis: Axis): bigint {
  if (isMax(value)) return TOP;
  return typeof value === 'string' ? (axis(value)?.floor ?? BOTTOM) : BOTTOM;
}

function placeNumber(constant: string): Place | undefined {
  const [, whole, fraction = ''] = /^(-?\d+)(?:\.(\d+))?$/.exec(constant) ?? [];
  return whole === undefined ? undefined : divide(BigInt(whole + fraction), 10n ** BigInt(fraction.length));
}

function divide(dividend: bigint, divisor: bigint): Place {
  const quotient = dividend / divisor;
  const rest = dividend % divisor;
  return { floor: rest < 0n ? quotient - 1n : quotient, ceiling: rest > 0n ? quotient + 1n : quotient };
}

function textAxis(listed: readonly string[]): Axis {
  const sorted = [...new Set(listed)].sort((a, b) => compareValues(a, b, STRING));
  const ranks = new Map(sorted.map((value, rank) => [value, BigInt(rank)]));
  return (constant) => {
    const rank = ranks.get(constant);
    if (rank !== undefined) return { floor: rank, ceiling: rank };
    const floor = BigInt(sorted.findLastIndex((value) => compareValues(value, constant, STRING) < 0));
    return { floor, ceiling: floor + 1n };
  };
}
