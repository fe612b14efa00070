import { floorDivide } from '@thetis/lake';
import murmur from 'murmurhash3js-revisited';
import { bufferOf, type Datum, encodeDatum } from './datum';
import { isNanoseconds, isTimestamp, type Primitive, unitsPerDay } from './primitive';

const PLAIN_KINDS = ['identity', 'year', 'month', 'day', 'hour', 'void'] as const;

export type Transform =
  | { readonly kind: (typeof PLAIN_KINDS)[number] }
  | { readonly kind: 'bucket'; readonly count: number }
  | { readonly kind: 'truncate'; readonly width: number };

/** Nothing for a transform that we do not know. */
export function parseTransform(text: string): Transform | undefined {
  const name = text.toLowerCase();
  const kind = PLAIN_KINDS.find((each) => each === name);
  if (kind) return { kind };
  const [, sized, size] = /^(bucket|truncate)\[([1-9]\d{0,9})]$/.exec(name) ?? [];
  if (sized === undefined) return undefined;
  return sized === 'bucket' ? { kind: 'bucket', count: Number(size) } : { kind: 'truncate', width: Number(size) };
}

export function formatTransform(transform: Transform): string {
  if (transform.kind === 'bucket') return `bucket[${transform.count}]`;
  return transform.kind === 'truncate' ? `truncate[${transform.width}]` : transform.kind;
}

export function canTransform({ kind }: Transform, source: Primitive): boolean {
  if (kind === 'identity' || kind === 'void') return true;
  if (kind === 'bucket') return !['boolean', 'float', 'double'].includes(source.kind);
  if (kind === 'truncate') return ['int', 'long', 'decimal', 'string', 'binary'].includes(source.kind);
  return isTimestamp(source) || (source.kind === 'date' && kind !== 'hour');
}

/** That of `day` is a date, as Java has it. */
export function resultTypeOf({ kind }: Transform, source: Primitive): Primitive {
  if (kind === 'identity' || kind === 'truncate' || kind === 'void') return source;
  return { kind: kind === 'day' ? 'date' : 'int' };
}

/** The 32-bit hash that buckets are chosen by. It is the same before and after a promotion to a wider number. */
export function hashOf(type: Primitive, datum: Datum): number {
  const value = isNanoseconds(type) ? floorDivide(datum as bigint, 1000n) : datum;
  return murmur.x86.hash32(encodeDatum(type.kind === 'decimal' ? type : { kind: 'long' }, value)) | 0;
}

const DAYS_PER_400_YEARS = 146_097n;

/** The calendar repeats every 400 years, which keeps any day within a Date's range. */
function monthsSince1970(days: bigint): bigint {
  const cycles = floorDivide(days, DAYS_PER_400_YEARS);
  const date = new Date(Number(days - cycles * DAYS_PER_400_YEARS) * 86_400_000);
  return cycles * 4800n + BigInt((date.getUTCFullYear() - 1970) * 12 + date.getUTCMonth());
}

function truncate(type: Primitive, datum: Datum, width: number): Datum {
  if (!(datum instanceof Uint8Array)) {
    const floor = floorDivide(BigInt(datum), BigInt(width)) * BigInt(width);
    // Java's arithmetic wraps at the least integers.
    return type.kind === 'decimal' ? floor : BigInt.asIntN(type.kind === 'int' ? 32 : 64, floor);
  }
  if (type.kind !== 'string') return datum.subarray(0, width);
  let characters = 0;
  const end = bufferOf(datum).findIndex((byte) => (byte & 0xc0) !== 0x80 && characters++ === width);
  return end < 0 ? datum : datum.subarray(0, end);
}

/** The transform is one that `canTransform` allows. */
export function applyTransform(transform: Transform, source: Primitive, datum: Datum | null): Datum | null {
  if (datum === null || transform.kind === 'void') return null;
  if (transform.kind === 'identity') return datum;
  if (transform.kind === 'bucket') return BigInt((hashOf(source, datum) & 0x7fffffff) % transform.count);
  if (transform.kind === 'truncate') return truncate(source, datum, transform.width);
  if (transform.kind === 'hour') return floorDivide(datum as bigint, unitsPerDay(source) / 24n);
  const days = floorDivide(datum as bigint, unitsPerDay(source));
  if (transform.kind === 'day') return days;
  return floorDivide(monthsSince1970(days), transform.kind === 'year' ? 12n : 1n);
}
