import { ThetisError } from '@thetis/errors';
import { formatTableName, type Table } from '@thetis/types';

/**
 * A column's name, and its definition in the source's own words. A connector keeps that as `native.stamp`, and asks for
 * it again in the same way before each scan, so it differs only if the table does.
 */
export type ColumnStamp = readonly [name: string, stamp: string];

/** The error for a scan that was planned for other columns than the table has now. */
export function changeOf(table: Table, current: readonly ColumnStamp[]): ThetisError | undefined {
  const planned = table.columns.map(({ sourceName, native }) => [sourceName, native?.['stamp']]);
  if (JSON.stringify(planned) === JSON.stringify(current)) return undefined;
  return new ThetisError('table-changed', `The columns of '${formatTableName(table)}' have changed at the source`);
}
