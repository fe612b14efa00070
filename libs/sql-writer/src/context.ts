import type { Column, Query } from '@thetis/query-tree';
import type { Dialect } from './dialect';

/** What writing an expression needs from its surroundings. */
export interface ExpressionContext {
  readonly dialect: Dialect;
  /** Whether decimal arithmetic may overflow at 64 bits: see `WriteOptions.optimistic`. */
  readonly narrow: boolean;
  nameOf(column: Column): string;
  /** An identifier that nothing else in the statement has. */
  freshName(): string;
  subquery(query: Query): string;
}

export function nameSequence(): () => string {
  let count = 0;
  return () => `q${++count}`;
}
