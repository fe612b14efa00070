import { isDeepStrictEqual } from 'node:util';
import { ThetisError, unsupported } from '@thetis/errors';
import {
  type AggregateColumn,
  type Column,
  type Expr,
  isMovable,
  referencedColumns,
  type SetFunction,
  type WindowColumn,
  type WindowSpec,
} from '@thetis/query-tree';
import { BIGINT } from '@thetis/types';
import { type Environment, newColumn } from '../environment';
import type { AggregateSink, Clause, WindowSink } from '../expression/clause';
import { windowFor } from '../expression/window';

/** Gathers the aggregates, grouping calls and window functions of one block, each once. */
export class SetFunctions implements AggregateSink, WindowSink {
  readonly aggregates: AggregateColumn[] = [];
  readonly groupings: { readonly column: Column; readonly keys: readonly Expr[] }[] = [];
  readonly windows: WindowColumn[] = [];

  constructor(
    private readonly environment: Environment,
    private readonly inputIds: ReadonlySet<number>,
  ) {}

  aggregate(call: SetFunction): Expr {
    const read = call.args.every(isMovable) ? [...referencedColumns(call.args)] : [];
    if (read.length > 0 && !read.some((id) => this.inputIds.has(id))) {
      throw unsupported(`In a subquery, ${call.name}() of only the outer query's columns`);
    }
    return this.once(this.aggregates, { call });
  }

  window(call: SetFunction, over: WindowSpec): Expr {
    return this.once(this.windows, { call, over: windowFor(call, over) });
  }

  grouping(keys: readonly Expr[]): Expr {
    const column = newColumn(this.environment, 'grouping', BIGINT);
    this.groupings.push({ column, keys });
    return column;
  }

  /** An alias can bring in what its clause could not have called by itself. */
  checkAllowed(expr: Expr, name: string, clause: Clause): Expr {
    const read = referencedColumns([expr]);
    const forbidden = [
      ...(clause.aggregates ? [] : [...this.aggregates, ...this.groupings]),
      ...(clause.windows ? [] : this.windows),
    ];
    if (!forbidden.some(({ column }) => read.has(column.id))) return expr;
    throw new ThetisError(
      'invalid-grouping',
      `'${name}' is computed over many rows, and cannot stand in ${clause.name}`,
    );
  }

  private once<Entry extends { call: SetFunction }>(list: (Entry & { column: Column })[], entry: Entry): Column {
    const isRepeatable = entry.call.args.every(isMovable);
    const known = list.find((other) => isRepeatable && isDeepStrictEqual(other, { ...entry, column: other.column }));
    if (known) return known.column;
    const column = newColumn(this.environment, entry.call.name, entry.call.type);
    list.push({ ...entry, column });
    return column;
  }
}
