import { ThetisError } from '@thetis/errors';
import { type ParquetLeaf, PROLEPTIC_OPTION, type WrittenRowGroup } from '@thetis/formats';
import { JAVA_WRITER, type OrcField, type OrcFile, type Writing } from '../orc-file';
import { FIRST_GREGORIAN_DAY } from '../values/calendar';
import type { Message } from './message';

const FOOTER = { metadata: 5, calendar: 11 };
const [JULIAN_GREGORIAN, PROLEPTIC_GREGORIAN] = [1, 2];
const WRITER_OF_HIVE_3 = 6;
const FIRST_GREGORIAN_MICROSECOND = BigInt(FIRST_GREGORIAN_DAY) * 86_400_000_000n;

/**
 * Java's library stores the days that it is given. Iceberg's and Hive 3.1's are proleptic, and those of Spark and of
 * older Hive are not. Only Hive 3.1 cannot be told from the other programs of its time.
 */
export function calendarOf(
  footer: Message,
  { writer, writerVersion }: Pick<Writing, 'writer' | 'writerVersion'>,
  fields: readonly OrcField[],
): Pick<Writing, 'hybridCalendar' | 'hidesCalendar'> {
  const stated = footer.number(FOOTER.calendar);
  if (fields.some(({ id }) => id !== undefined) || stated === PROLEPTIC_GREGORIAN) return { hybridCalendar: false };
  if (stated === JULIAN_GREGORIAN) return { hybridCalendar: true };
  if (writer !== JAVA_WRITER) return { hybridCalendar: false };
  const keys = Array.from(footer.messages(FOOTER.metadata), (item) => item.text(1));
  const isKnown = writerVersion < WRITER_OF_HIVE_3 || keys.includes('org.apache.spark.version');
  return { hybridCalendar: true, ...(!isKnown && { hidesCalendar: true }) };
}

/** Takes the user's word for a file that hides its calendar. */
export function withCalendar(file: OrcFile, proleptic: boolean | undefined): OrcFile {
  if (proleptic === undefined || !file.writing.hidesCalendar) return file;
  return { ...file, writing: { ...file.writing, hybridCalendar: !proleptic, hidesCalendar: undefined } };
}

/** For a file that hides its calendar. The bounds of the decoded chunks tell whether that matters. */
export function refuseOldDays(fileName: string, leaves: readonly ParquetLeaf[], { chunks }: WrittenRowGroup): void {
  const old = leaves.find(({ type: { kind } }, index) => {
    const min = chunks[index]?.min;
    if (!min) return false;
    if (kind === 'date') return Buffer.from(min).readInt32LE() < FIRST_GREGORIAN_DAY;
    const isMoment = kind === 'timestamp' || kind === 'instant';
    return isMoment && Buffer.from(min).readBigInt64LE() < FIRST_GREGORIAN_MICROSECOND;
  });
  if (!old) return;
  const fault = `${fileName} has a day before 15 October 1582 in column '${old.path[0] ?? ''}', and does not tell its calendar`;
  const advice = `set '${PROLEPTIC_OPTION}' to true if Hive 3.1 wrote it, and else to false`;
  throw new ThetisError('invalid-data', `${fault}; ${advice}`);
}
