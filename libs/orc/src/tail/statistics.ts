import type { DecimalType } from '@thetis/types';
import { Fault } from '../faults';
import { JAVA_WRITER, type OrcField, type OrcFile, type OrcStripe, type OrcSummary, type Writing } from '../orc-file';
import { FIRST_GREGORIAN_DAY, prolepticDay } from '../values/calendar';
import { Message } from './message';

const COLUMN = {
  count: 1,
  integers: 2,
  doubles: 3,
  strings: 4,
  booleans: 5,
  decimals: 6,
  dates: 7,
  times: 9,
  hasNull: 10,
};

/** The versions of Java's writer that mended statistics. Other writers count from 6. */
const MERGES_MAXIMA_AND_SORTS_UTF8 = 1;
const TIMES_IN_UTC = 6;
const BREAKS_SHORT_DECIMALS = 6;

const DAY_MS = 86_400_000n;

type Bounds = Pick<OrcSummary, 'min' | 'max'>;

/** Nothing, unless it is exact at the column's scale. */
function digitsOf(text: string | undefined, { scale }: DecimalType): bigint | undefined {
  const [, whole, fraction = ''] = /^(-?\d{1,40})(?:\.(\d{0,80}))?$/.exec(text ?? '') ?? [];
  if (whole === undefined || /[^0]/.test(fraction.slice(scale))) return undefined;
  return BigInt(whole + fraction.slice(0, scale).padEnd(scale, '0'));
}

/**
 * They are whole milliseconds, and a time before 1970 may be read a second off. Writers disagree on the zone of a wall
 * clock's. The Julian calendar's days are left unbounded.
 */
function timeBounds(times: Message | undefined, slackMs: bigint): Bounds {
  const [min, max] = [times?.signed(3), times?.signed(4)];
  if (min === undefined || max === undefined || min < BigInt(FIRST_GREGORIAN_DAY + 2) * DAY_MS) return {};
  return { min: (min - slackMs) * 1000n, max: (max + slackMs) * 1000n };
}

function boundsOf(column: Message, { storage, type, timeOfDay }: OrcField, writing: Writing): Bounds {
  const { writer, writerVersion, hybridCalendar, hidesCalendar } = writing;
  const part = (name: keyof typeof COLUMN): Message | undefined => column.message(COLUMN[name]);
  const both = <T>(of: Message | undefined, get: (of: Message, field: number) => T): { min?: T; max?: T } =>
    of ? { min: get(of, 1), max: get(of, 2) } : {};

  if (timeOfDay) return {};
  if (['byte', 'short', 'int', 'long', 'long-timestamp'].includes(storage))
    return both(part('integers'), (of, field) => of.signed(field));
  if (storage === 'float' || storage === 'double') {
    // A NaN spoils the bounds, and only the sum tells of one.
    return Number.isFinite(part('doubles')?.double(3)) ? both(part('doubles'), (of, field) => of.double(field)) : {};
  }
  if (storage === 'boolean') {
    const trues = part('booleans')?.numbers(1)[0];
    return trues === undefined ? {} : { min: BigInt(trues === column.number(COLUMN.count)), max: BigInt(trues > 0) };
  }
  if (writerVersion < MERGES_MAXIMA_AND_SORTS_UTF8) return {};
  if (storage === 'string') {
    return both(part('strings'), (of, field) => {
      // A long string's bounds are cut off, and then stand in other fields. The C++ writer may compare only up to a zero.
      const bound = of.bytes(field) ?? of.bytes(field + 3);
      return bound?.includes(0) ? undefined : bound;
    });
  }
  if (storage === 'date') {
    return both(part('dates'), (of, field) => {
      const day = of.signed(field);
      if (day !== undefined && hidesCalendar && day < FIRST_GREGORIAN_DAY) return undefined;
      return day !== undefined && hybridCalendar ? BigInt(prolepticDay(Number(day))) : day;
    });
  }
  if (type.kind === 'decimal') {
    const isBroken = writer === JAVA_WRITER && writerVersion === BREAKS_SHORT_DECIMALS && type.precision <= 18;
    return isBroken ? {} : both(part('decimals'), (of, field) => digitsOf(of.text(field), type));
  }
  if ((storage === 'timestamp' || storage === 'instant') && writerVersion >= TIMES_IN_UTC)
    return timeBounds(part('times'), storage === 'instant' ? 2000n : DAY_MS);
  return {};
}

function summarize(column: Message, field: OrcField, stripe: OrcStripe, writing: Writing): OrcSummary | undefined {
  const count = column.number(COLUMN.count);
  const hasNull = column.number(COLUMN.hasNull) !== 0;
  // No value and no NULL: the writer kept no statistics.
  if (count === undefined || (count === 0 && column.number(COLUMN.hasNull) !== 1)) return undefined;
  if (count === 0) return { mayBeNull: true, mayHaveValue: false, mayBeNaN: false };
  const bounds = boundsOf(column, field, writing);
  const isFloat = field.storage === 'float' || field.storage === 'double';
  if (Number.isNaN(bounds.min) || Number.isNaN(bounds.max)) return undefined;
  const mayBeNaN = isFloat && bounds.min === undefined;
  return { ...bounds, mayBeNull: hasNull || count < stripe.rowCount, mayHaveValue: true, mayBeNaN };
}

/** `mayMatch` is asked once for each stripe. Only `file.fields` have summaries, and not their members. */
export function stripesThatMayMatch(
  file: OrcFile,
  mayMatch: (summaryOf: (field: OrcField) => OrcSummary | undefined) => boolean,
): OrcStripe[] {
  return file.stripes.filter((stripe) => {
    let columns: Uint8Array[] | undefined;
    return mayMatch((field) => {
      if (!stripe.statistics || field.storage === 'unsupported') return undefined;
      if (!file.fields.some(({ column }) => column === field.column)) return undefined;
      try {
        const column = (columns ??= new Message(stripe.statistics).repeated(1))[field.column];
        return column && summarize(new Message(column), field, stripe, file.writing);
      } catch (error) {
        // The rows can be read without them.
        if (error instanceof Fault) return undefined;
        throw error;
      }
    });
  });
}
