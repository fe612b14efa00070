import type { Column, Query } from '@thetis/query-tree';
import { type Dialect, Unsayable } from './dialect';

/** What writing an expression needs from its surroundings. */
export interface ExpressionContext {
  readonly dialect: Dialect;
  /** Whether decimal arithmetic may overflow at 64 bits: see `WriteOptions.optimistic`. */
  readonly narrow: boolean;
  /** Whether the expression may mention columns of an enclosing query. */
  readonly correlated?: boolean;
  nameOf(column: Column): string;
  /** An identifier that nothing else in the statement has. */
  freshName(): string;
  subquery(query: Query): string;
}

export function nameSequence(): () => string {
  let count = 0;
  return () => `q${++count}`;
}

/** For an expression that stands in no query. */
export function loneContext(dialect: Dialect, nameOf: (column: Column) => string): ExpressionContext {
  const subquery = (): never => {
    throw new Unsayable('A subquery', dialect);
  };
  return { dialect, narrow: false, nameOf, freshName: nameSequence(), subquery };
}
