import { DAY_MICROSECONDS, floorDivide, type Summary, type Value } from '@thetis/lake';
import { type DataType, isFloating, isInteger } from '@thetis/types';
import type { LiveFile } from './log/replay';
import { parseMoment } from './moments';
import type { DeltaColumn } from './schema';

/** -1 for a lower bound, and 1 for an upper. */
type Outward = -1 | 1;

const LONGEST_PREFIX = 64;
/** Older moments may be of another calendar, or of a local mean time. */
const YEAR_1901 = BigInt(Date.UTC(1901, 0)) * 1000n;

/** Some writers pass decimals through doubles, and JSON.parse does so with all numbers. */
function digitsBound(value: number, scale: number, outward: Outward): bigint | undefined {
  if (scale === 0 && Number.isSafeInteger(value)) return BigInt(value);
  const digits = value * 10 ** scale;
  const loose = Math.round(digits + outward * Math.abs(digits) * 1e-14);
  return Number.isFinite(loose) ? BigInt(loose) : undefined;
}

/** Text is cut to a prefix, which some writers end with a character that they take for the greatest. */
function textBound(text: string, outward: Outward): Uint8Array {
  const prefix = text.slice(0, LONGEST_PREFIX).replace(/[?\x7f\ufffd\u{10ffff}\p{Surrogate}]+$/u, '');
  return Buffer.concat([Buffer.from(prefix), Buffer.from(outward > 0 ? [0xff] : [])]);
}

/** Timestamps are cut to milliseconds, and their offsets to minutes. */
function momentBound(text: string, { field }: DeltaColumn, outward: Outward): bigint | undefined {
  const moment = parseMoment(text);
  if (!moment || moment.micros < YEAR_1901 || (field.instant && moment.offsetSeconds === undefined)) return undefined;
  if (field.type.kind === 'date') return floorDivide(moment.micros, DAY_MICROSECONDS);
  return moment.micros + BigInt(outward * (moment.offsetSeconds ? 60_000_000 : 1000));
}

function numberBound(value: number, type: DataType, outward: Outward): Value | undefined {
  // The column may have been a float when the file was written, and a float is spelled with few digits.
  if (isFloating(type)) return Number.isFinite(value) ? value + outward * (Math.abs(value) * 1e-6 + 1e-44) : undefined;
  if (type.kind === 'decimal') return digitsBound(value, type.scale, outward);
  return isInteger(type) ? digitsBound(value, 0, outward) : undefined;
}

function boundOf(json: unknown, column: DeltaColumn, outward: Outward): Value | undefined {
  const { type } = column.field;
  if (typeof json === 'number') return numberBound(json, type, outward);
  if (typeof json !== 'string') return undefined;
  if (type.kind === 'string') return textBound(json, outward);
  return type.kind === 'date' || type.kind === 'datetime' ? momentBound(json, column, outward) : undefined;
}

function memberOf(json: unknown, name: string): unknown {
  if (typeof json !== 'object' || json === null || !Object.hasOwn(json, name)) return undefined;
  return (json as Record<string, unknown>)[name];
}

/** What a file's statistics say of each column. They are parsed when the first is asked for. */
export function fileSummaries({ stats, rowCount }: LiveFile): (column: DeltaColumn) => Summary | undefined {
  let json: unknown;
  return (column) => {
    // With a count of rows, they are known to be JSON.
    if (!stats || rowCount === undefined || column.field.members) return undefined;
    json ??= JSON.parse(stats);
    const [min, max, nulls] = ['minValues', 'maxValues', 'nullCount'].map((name) =>
      memberOf(memberOf(json, name), column.physicalName),
    );
    const mayHaveValue = nulls !== rowCount;
    return {
      min: boundOf(min, column, -1),
      max: boundOf(max, column, 1),
      mayBeNull: nulls !== 0,
      mayHaveValue,
      mayBeNaN: mayHaveValue && isFloating(column.field.type),
    };
  };
}
