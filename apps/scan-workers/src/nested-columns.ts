import type { ScanRequest } from '@thetis/connector-api';
import { fieldName } from '@thetis/engine';
import { strictCast } from '@thetis/sql-functions';
import { DUCKDB, writeExpression } from '@thetis/sql-writer';
import { type DataType, formatType, isNested, STRING } from '@thetis/types';

/** A connector delivers a nested value as Doris's text for it, which the engine's CSV reader does not know. */
export const deliveredType = (type: DataType): DataType => (isNested(type) ? STRING : type);

/** Gives the delivered rows of `from` their columns' types. A member that does not fit fails the statement. */
export function parseNested(from: string, { table, columns }: ScanRequest): string {
  if (!columns.some(({ type }) => isNested(type))) return from;
  const items = columns.map(({ name, type }, index) => {
    const message = `Column '${name}' of '${table.name}' holds a value that is no ${formatType(type)}`;
    const parsed = strictCast({ kind: 'column', id: 0, name, type: deliveredType(type) }, type, message);
    return `${writeExpression(parsed, DUCKDB, () => fieldName(index))} AS ${fieldName(index)}`;
  });
  return `(SELECT ${items.join(', ')} FROM ${from})`;
}
