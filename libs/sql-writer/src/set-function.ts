import type { Column, FrameBound, SetFunction, SortKey, WindowSpec } from '@thetis/query-tree';
import { spellSetFunction } from '@thetis/sql-functions';
import { type ExpressionContext, loneContext } from './context';
import { type Dialect, Unsayable } from './dialect';
import { write } from './expression';
import { fillTemplate } from './template';

/** An `ORDER BY` clause, or nothing. The place of NULLs is always said, since engines differ. */
export function writeOrderBy(keys: readonly SortKey[], context: ExpressionContext): string {
  const items = keys
    .filter(({ expr }) => expr.kind !== 'literal')
    .map(
      ({ expr, descending, nullsFirst }) =>
        `${write(expr, context)} ${descending ? 'DESC' : 'ASC'} NULLS ${nullsFirst ? 'FIRST' : 'LAST'}`,
    );
  return items.length === 0 ? '' : ` ORDER BY ${items.join(', ')}`;
}

/** Writes an aggregate whose arguments hold no subquery. `nameOf` gives the SQL for each column. */
export function writeAggregate(call: SetFunction, dialect: Dialect, nameOf: (column: Column) => string): string {
  return writeSetFunction(call, undefined, loneContext(dialect, nameOf));
}

export function writeSetFunction(call: SetFunction, over: WindowSpec | undefined, context: ExpressionContext): string {
  const template = spellSetFunction(call, context.dialect.name);
  if (template === undefined) throw new Unsayable(`Function ${call.name}`, context.dialect);
  const args = call.args.map((arg) => write(arg, context));
  return fillTemplate(template, args, {
    DISTINCT: call.distinct ? 'DISTINCT ' : '',
    ORDER: writeOrderBy(call.orderBy, context),
    OVER: over ? ` OVER (${writeWindow(over, context).trim()})` : '',
  });
}

function writeWindow({ partitionBy, orderBy, frame }: WindowSpec, context: ExpressionContext): string {
  const keys = partitionBy.map((key) => write(key, context)).join(', ');
  const extent = frame
    ? ` ${frame.unit.toUpperCase()} BETWEEN ${writeBound(frame.start, context)} AND ${writeBound(frame.end, context)}`
    : '';
  return (keys && `PARTITION BY ${keys}`) + writeOrderBy(orderBy, context) + extent;
}

function writeBound(bound: FrameBound, context: ExpressionContext): string {
  const words = bound.kind.replace('-', ' ').toUpperCase();
  return 'offset' in bound ? `${write(bound.offset, context)} ${words}` : words;
}
