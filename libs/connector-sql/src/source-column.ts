import type { Dialect } from '@thetis/sql-writer';
import { type Condition, exact, type Test, writeTest } from './condition';

/** How a source reads and filters one column. "The value" is always the one that Thetis reads. */
export interface SourceColumn {
  /** The item of the SELECT list, whose text the driver may yet respell. */
  readonly read: string;
  /** Is NULL exactly where the value is. */
  readonly nullness: string;
  /** Compares with that of another column as the values do. */
  readonly comparable?: string;
  /** Nothing declines the test. */
  test?(test: Test): Condition | undefined;
}

/** A column for which `sql` yields the value, and which the source compares as Thetis does. */
export function plainColumn(sql: string, dialect: Dialect): SourceColumn {
  return { read: sql, nullness: sql, comparable: sql, test: (test) => exact(writeTest(sql, test, dialect)) };
}
