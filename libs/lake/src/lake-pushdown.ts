import type { Pushdown } from '@thetis/connector-api';
import { type Expr, operandsOf } from '@thetis/query-tree';

const namesIn = (expr: Expr): string[] => (expr.kind === 'column' ? [expr.name] : operandsOf(expr).flatMap(namesIn));

/** Filters only spare files and stripes, so the engine applies each again. A limit spares the files after it. */
export const LAKE_PUSHDOWN: Pushdown = {
  offer: (_, work) => ({ accepted: work, remainder: work.filters, limitGuaranteed: false }),
  describe({ columns, pushed }) {
    const tested = new Set(pushed.filters.flatMap(namesIn));
    return [
      `read ${columns.map(({ name }) => name).join(', ') || 'no column'}`,
      ...(tested.size > 0 ? [`prune by ${[...tested].join(', ')}`] : []),
      ...(pushed.limit === undefined ? [] : [`stop after ${pushed.limit} rows`]),
    ].join('; ');
  },
};
