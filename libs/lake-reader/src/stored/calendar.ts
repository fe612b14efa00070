import { chunkSummary, type ParquetFooter, type ParquetNode } from '@thetis/file-cache';
import { DAY_MICROSECONDS } from '@thetis/lake';
import { isDateLike } from '@thetis/types';
import { isStoredInstant, type StoredField } from './stored-field';

/** What a writer counted in the Julian calendar, before October 1582. */
export interface Calendar {
  readonly dates: boolean;
  readonly instants: boolean;
  readonly int96: boolean;
  /** Before 1900, the instants of any other zone are also off by amounts that only Java's tables know. */
  readonly inUtc: boolean;
}

const daysOf = (date: string): bigint => BigInt(Date.parse(date) / 86_400_000);

const [FIRST_DAY, END_DAY] = [daysOf('0000-01-01'), daysOf('9999-12-31') + 1n];
const FIRST_GREGORIAN_DAY = daysOf('1582-10-15');
export const FIRST_AGREED_DATE = '1900-01-01';
/** 1 March of the Julian year 0. */
const JULIAN_EPOCH = -719_470;
const JULIAN_CENTURY = 36_525;

/** By the marks that Spark and Hive leave in a footer. */
export function calendarOf({ metadata }: ParquetFooter): Calendar {
  const [major = Infinity, minor = 0] = metadata.get('org.apache.spark.version')?.split('.').map(Number) ?? [];
  const instants = major < 3 || metadata.has('org.apache.spark.legacyDateTime');
  return {
    dates: instants || metadata.get('writer.date.proleptic') === 'false',
    instants,
    int96: major < 3 || (major === 3 && minor === 0) || metadata.has('org.apache.spark.legacyINT96'),
    inUtc: /^((Etc\/)?(UTC|GMT)|Z|\+00:00)$/.test(metadata.get('org.apache.spark.timeZone') ?? ''),
  };
}

/** SQL for the days to add to a count of days since 1970, for the Gregorian date that is spelled as the Julian one was. */
export function julianShift(days: string): string {
  const century = `floor((${days} - (${JULIAN_EPOCH})) / ${JULIAN_CENTURY})`;
  return `CASE WHEN ${days} < ${FIRST_GREGORIAN_DAY} THEN CAST(2 - ${century} + floor(${century} / 4) AS INTEGER) ELSE 0 END`;
}

const hasMoments = (field: StoredField): boolean =>
  field.kind === 'scalar' ? isDateLike(field.type) : field.members.some(hasMoments);

/** Whether a column may hold a date that is out of range, or of another calendar. If not, it is read with no guard. */
export function isDoubtful(footer: ParquetFooter, node: ParquetNode, field: StoredField, calendar: Calendar): boolean {
  if (field.kind !== 'scalar' || !isDateLike(field.type)) return hasMoments(field);
  const isDate = field.type.kind === 'date';
  // A zone moves an instant by less than a day.
  const margin = isStoredInstant(field) ? 1n : 0n;
  const oldest = isDate ? FIRST_GREGORIAN_DAY : daysOf(FIRST_AGREED_DATE);
  const unit = isDate ? 1n : DAY_MICROSECONDS;
  const first = ((isDate ? calendar.dates : calendar.instants) ? oldest : FIRST_DAY + margin) * unit;
  const end = (END_DAY - margin) * unit;
  return footer.rowGroups.some((group) => {
    const { min, max, mayHaveValue = true } = chunkSummary(group, node, field.type) ?? {};
    return mayHaveValue && !(typeof min === 'bigint' && typeof max === 'bigint' && min >= first && max < end);
  });
}
