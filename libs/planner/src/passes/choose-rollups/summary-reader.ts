import { isDeepStrictEqual } from 'node:util';
import {
  type Column,
  type Expr,
  isSubquery,
  mapOperands,
  referencedColumns,
  type Scan,
  type SetFunction,
  substituteColumns,
} from '@thetis/query-tree';
import { type InternalTable, type Rollup, type Summary, summaryTable } from '@thetis/schema';
import { isFloating } from '@thetis/types';
import type { NewColumn } from '../new-columns';

/** Says in terms of a summary what a query says in terms of one scan of its table. */
export class SummaryReader {
  /** It stands in for the table's. */
  readonly scan: Scan;
  /** The conditions that a row met to be in the summary. */
  readonly where: readonly Expr[];
  private readonly keys: readonly { readonly expr: Expr; readonly column: Column }[];
  private readonly measures: readonly { readonly call: SetFunction; readonly column: Column }[];

  constructor(
    private readonly original: Scan,
    private readonly table: InternalTable,
    rollup: Rollup,
    summary: Summary,
    newColumn: NewColumn,
  ) {
    this.where = summary.where.map(this.onScan);
    this.keys = summary.keys.map(({ name, expr }) => ({ expr: this.onScan(expr), column: newColumn(name, expr.type) }));
    this.measures = summary.measures
      .map(({ name, call }) => ({
        call: { ...call, args: call.args.map(this.onScan) },
        column: newColumn(name, call.type),
      }))
      .filter(({ call }) => !this.isRoundedInTable(call));
    const stored = { ...summaryTable(table, rollup, summary), rollup: rollup.name };
    this.scan = { ...original, table: stored, columns: [...this.keys, ...this.measures].map(({ column }) => column) };
  }

  /** Puts the summary's keys in the place of what they hold. A column that no key covers stays, for the caller to find. */
  readonly translate = (expr: Expr): Expr => this.visit(expr, false);

  /** Whether a translated expression is free of the table's columns. */
  readonly canRead = (expr: Expr): boolean => {
    const read = referencedColumns([expr]);
    return !this.original.columns.some(({ id }) => read.has(id));
  };

  /** The column that holds `name(args)` for each row of the summary. */
  measure(name: string, args: readonly Expr[]): Column | undefined {
    const wanted = this.significant(name, args);
    return this.measures.find(
      ({ call }) => call.name === name && isDeepStrictEqual(this.significant(name, call.args), wanted),
    )?.column;
  }

  private visit(expr: Expr, isComputedWith: boolean): Expr {
    // 0 and -0 make one group, but a function can tell them apart.
    const mayMatch = expr.kind !== 'literal' && !(isComputedWith && isFloating(expr.type));
    const key = mayMatch ? this.keys.find((each) => isDeepStrictEqual(each.expr, expr)) : undefined;
    if (key) return key.column;
    const computes = isComputedWith || expr.kind === 'call' || expr.kind === 'cast';
    const mapped = mapOperands(expr, (operand) => this.visit(operand, computes));
    return isSubquery(mapped) ? substituteColumns(mapped, (column) => this.visit(column, true)) : mapped;
  }

  /** A stored expression names columns by their ids in the table. One that the scan lacks gets an id that matches none. */
  private readonly onScan = (expr: Expr): Expr =>
    substituteColumns(expr, (stored) => {
      const name = this.table.definition.columns.find(({ id }) => id === stored.id)?.name;
      return this.original.columns.find((column) => column.name === name) ?? { ...stored, id: -1 };
    });

  /** To count what is never NULL is to count rows. */
  private significant(name: string, args: readonly Expr[]): readonly Expr[] {
    return name === 'count' ? args.filter((arg) => !this.isNeverNull(arg)) : args;
  }

  private isNeverNull(expr: Expr): boolean {
    if (expr.kind === 'literal') return expr.value !== null;
    if (expr.kind !== 'column' || !this.original.columns.some(({ id }) => id === expr.id)) return false;
    return this.table.definition.columns.some(({ name, nullable }) => name === expr.name && !nullable);
  }

  /** An Aggregate table rounds a sum of FLOATs at each merge. Its summary adds the same values up as doubles. */
  private isRoundedInTable({ name, args }: SetFunction): boolean {
    const isFloat = (expr: Expr): boolean =>
      expr.type.kind === 'float' || (expr.kind === 'cast' && isFloat(expr.operand));
    return this.table.definition.model === 'aggregate' && name === 'sum' && args.some(isFloat);
  }
}
