import { DAY_MICROSECONDS } from '@thetis/lake';
import type { IcebergType } from '../metadata/table-metadata';

const PLAIN_KINDS = [
  'boolean',
  'int',
  'long',
  'float',
  'double',
  'date',
  'time',
  'timestamp',
  'timestamptz',
  'timestamp_ns',
  'timestamptz_ns',
  'string',
  'uuid',
  'binary',
] as const;

/** A type whose values have an order and a single-value encoding. */
export type Primitive =
  | { readonly kind: (typeof PLAIN_KINDS)[number] }
  | { readonly kind: 'decimal'; readonly precision: number; readonly scale: number }
  | { readonly kind: 'fixed'; readonly length: number };

/** Nothing for a nested type, `variant`, `geometry`, `geography`, `unknown`, or a type of a later version. */
export function primitiveOf(type: IcebergType): Primitive | undefined {
  if (typeof type !== 'string') return undefined;
  const name = type.toLowerCase();
  const kind = PLAIN_KINDS.find((each) => each === name);
  if (kind) return { kind };
  const [, precision, scale] = /^decimal\(\s*(\d+)\s*,\s*(\d+)\s*\)$/.exec(name) ?? [];
  if (precision !== undefined) return { kind: 'decimal', precision: Number(precision), scale: Number(scale) };
  const [, length] = /^fixed\[\s*(\d+)\s*]$/.exec(name) ?? [];
  return length === undefined ? undefined : { kind: 'fixed', length: Number(length) };
}

export const isTimestamp = ({ kind }: Primitive): boolean => kind.startsWith('timestamp');
export const isInstant = ({ kind }: Primitive): boolean => kind.startsWith('timestamptz');
export const isNanoseconds = ({ kind }: Primitive): boolean => kind.endsWith('_ns');

/** Of a date or a timestamp. */
export function unitsPerDay(type: Primitive): bigint {
  if (type.kind === 'date') return 1n;
  return isNanoseconds(type) ? DAY_MICROSECONDS * 1000n : DAY_MICROSECONDS;
}
