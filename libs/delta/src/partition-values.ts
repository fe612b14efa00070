import { type LakeField, textOfValue, type Value, valueOfText } from '@thetis/lake';
import { zoneOffsetAt } from '@thetis/types';
import { parseMoment } from './moments';

const DAY_MS = 86_400_000;

/** Java writes some decimals as `1.5E-7`. */
function withoutExponent(text: string): string {
  const [, sign = '', whole, fraction = '', exponent] = /^(-?)(\d+)(?:\.(\d+))?E([+-]?\d{1,2})$/i.exec(text) ?? [];
  if (whole === undefined) return text;
  const point = whole.length + Number(exponent);
  const digits = '0'.repeat(Math.max(0, -point)) + (whole + fraction).padEnd(point, '0');
  return `${sign}0${digits.slice(0, Math.max(0, point))}.${digits.slice(Math.max(0, point))}`;
}

/** Near a change of the clocks, the offset from before it counts, as in Java. */
function instantAt(clock: bigint, zone: string): bigint {
  const milliseconds = Number(clock / 1000n);
  const [before = 0, after = 0] = [-DAY_MS, DAY_MS].map((step) => zoneOffsetAt(zone, milliseconds + step));
  const fits = (offset: number): boolean => zoneOffsetAt(zone, milliseconds - offset * 1000) === offset;
  return clock - BigInt(fits(after) && !fits(before) ? after : before) * 1_000_000n;
}

function valueOf(text: string, { type, instant }: LakeField, timeZone: string): Value | undefined {
  if (type.kind === 'varbinary') return Buffer.from(text);
  if (type.kind !== 'datetime') return valueOfText(type.kind === 'decimal' ? withoutExponent(text) : text, type);
  const moment = parseMoment(text);
  // The log does not name the zone of a writer that gave no offset. Spark takes it for the reader's.
  return moment && instant && moment.offsetSeconds === undefined ? instantAt(moment.micros, timeZone) : moment?.micros;
}

export interface PartitionValue {
  readonly value: Value | null;
  readonly text: string | null;
}

/** Nothing, if the text is no value of the column's type. */
export function partitionValue(text: string, field: LakeField, timeZone: string): PartitionValue | undefined {
  if (text === '') return { value: null, text: null };
  const value = valueOf(text, field, timeZone);
  return value === undefined ? undefined : { value, text: textOfValue(value, field.type) };
}
