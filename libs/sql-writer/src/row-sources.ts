import { columnsOf, type Numbers, type Sample } from '@thetis/query-tree';
import { derivedTable, type StatementContext } from './statement-context';

export function writeNumbers({ count, column }: Numbers, context: StatementContext): string {
  return derivedTable(`SELECT * FROM range(${BigInt(count)})`, [column], context);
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
