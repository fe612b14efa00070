import type { DataType } from '@thetis/types';
import { engineTypeName } from '../engine-type';

/** Fails on a value that the type cannot hold. */
export const cast = (sql: string, type: DataType): string => `CAST(${sql} AS ${engineTypeName(type)})`;

export const tryCast = (sql: string, type: DataType): string => `TRY_CAST(${sql} AS ${engineTypeName(type)})`;

/**
 * Computes `value` once, as `name`, for `body`. The body mentions no argument but literals, as DuckDB allows no
 * subquery in a lambda. It is also the only safe place for `TRY`, which would hide the errors of an argument.
 */
export function using(name: string, value: string, body: string): string {
  return `list_transform([${value}], lambda ${name}: ${body})[1]`;
}

/** `$0`, `$1`, … for each argument. */
export const markers = (args: readonly unknown[]): string[] => args.map((_, index) => `$${index}`);

/** NULL if any of `operands` is, for the DuckDB functions that skip NULL. */
export function unlessNull(operands: readonly string[], sql: string): string {
  return `CASE WHEN ${operands.map((operand) => `${operand} IS NOT NULL`).join(' AND ')} THEN ${sql} END`;
}
