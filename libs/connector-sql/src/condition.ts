import type { ComparisonOperator, Literal } from '@thetis/query-tree';
import type { Dialect } from '@thetis/sql-writer';

/**
 * SQL that is true for every row that a filter keeps, and, if `exact`, for no other.
 * It is never negated, so it need not tell false from NULL.
 */
export interface Condition {
  readonly sql: string;
  readonly exact: boolean;
}

export type Ordering = Exclude<ComparisonOperator, '<=>'>;

/** A column against constants of its own type, none of them NULL. Only `IN` and `NOT IN` have more than one. */
export interface Test {
  readonly operator: Ordering | 'IN' | 'NOT IN' | 'LIKE' | 'NOT LIKE';
  readonly values: readonly Literal[];
}

export const exact = (sql: string): Condition => ({ sql, exact: true });
export const rechecked = (sql: string): Condition => ({ sql, exact: false });

export const ALWAYS = exact('1 = 1');
export const NEVER = exact('1 = 0');

export const isEquality = ({ operator }: Test): boolean => operator === '=' || operator === 'IN';

export function writeTest(operand: string, { operator, values }: Test, dialect: Dialect): string {
  const list = values.map((value) => dialect.literal(value)).join(', ');
  return `${operand} ${operator} ${operator === 'IN' || operator === 'NOT IN' ? `(${list})` : list}`;
}

/** A declined part is left out, which makes the whole weaker. */
export function allOf(parts: readonly (Condition | undefined)[]): Condition | undefined {
  const known = parts.filter((part) => part !== undefined);
  if (known.length === 0) return undefined;
  const joined = join('AND', known);
  return known.length === parts.length ? joined : rechecked(joined.sql);
}

/** A declined part could keep any row, so it declines the whole. */
export function anyOf(parts: readonly (Condition | undefined)[]): Condition | undefined {
  const known = parts.filter((part) => part !== undefined);
  if (known.length < parts.length) return undefined;
  return known.length === 0 ? NEVER : join('OR', known);
}

function join(keyword: 'AND' | 'OR', parts: readonly Condition[]): Condition {
  const sql = parts.map((part) => part.sql).join(` ${keyword} `);
  return { sql: parts.length > 1 ? `(${sql})` : sql, exact: parts.every((part) => part.exact) };
}
