import { columnsOf, type LateralView, type Numbers, type Sample } from '@thetis/query-tree';
import { write } from './expression';
import { aliasOf, derivedTable, type StatementContext } from './statement-context';

export function writeNumbers({ count, column }: Numbers, context: StatementContext): string {
  return derivedTable(`SELECT * FROM range(${BigInt(count)})`, [column], context);
}

/** `unnest` in a select list streams. In a FROM clause it would be a correlated join. */
export function writeLateralView(view: LateralView, context: StatementContext): string {
  const from = context.relation(view.input);
  const carried = columnsOf(view.input);
  const array = write(view.array, context);
  // Lists that are unnested together are padded with NULL to the longest.
  const padding = view.outer ? ', unnest([NULL])' : '';
  const items = [...carried.map((column) => context.nameOf(column)), `unnest(${array})${padding}`];
  const alias = context.freshName();
  for (const column of carried) context.rename(column, `${alias}.${aliasOf(column)}`);
  for (const [index, column] of view.columns.entries()) {
    context.rename(column, view.spread ? `struct_extract_at(${alias}.e, ${index + 1})` : `${alias}.e`);
  }
  return `(SELECT ${items.join(', ')} FROM ${from}) AS ${alias}(${[...carried.map(aliasOf), 'e'].join(', ')})`;
}

/**
 * The engine's own sampling repeats only on one thread, and is applied after filters that it pushes down. A rank for each
 * row, drawn from its position, has neither fault.
 */
export function writeSample({ input, size, unit, seed }: Sample, context: StatementContext): string {
  const from = context.relation(input);
  const columns = columnsOf(input);
  const items = columns.map((column) => context.nameOf(column)).join(', ') || '1';
  const rank = `md5_number(concat(${seed ?? 'random()'}, ':', row_number() OVER ())) % 1000000000000`;
  const choice = unit === 'rows' ? `ORDER BY ${rank} LIMIT ${size}` : `QUALIFY ${rank} < ${size * 1e10}`;
  return derivedTable(`SELECT ${items} FROM ${from} ${choice}`, columns, context);
}
