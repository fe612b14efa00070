import type { ParquetFooter } from '@thetis/file-cache';
import { type Calendar, calendarOf, isDoubtful } from './calendar';
import { type StoredField, storedField } from './stored-field';

/** What the SQL that reads a Parquet file depends on. */
export interface StoredFile {
  readonly columns: readonly StoredField[];
  readonly calendar: Calendar;
  /** For each column, whether its dates need a guard. */
  readonly doubtful: readonly boolean[];
  /** Equal for files whose `columns` and `calendar` are. */
  readonly shape: string;
}

const known = new WeakMap<ParquetFooter, StoredFile>();

export function storedFile(footer: ParquetFooter): StoredFile {
  let file = known.get(footer);
  if (file) return file;
  const calendar = calendarOf(footer);
  const pairs = footer.columns.map((node) => [node, storedField(node)] as const);
  file = {
    columns: pairs.map(([, field]) => field),
    calendar,
    doubtful: pairs.map(([node, field]) => isDoubtful(footer, node, field, calendar)),
    shape: footer.shape + Object.values(calendar).map(Number).join(''),
  };
  known.set(footer, file);
  return file;
}
