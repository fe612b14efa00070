import type { TextRow } from '@thetis/formats';
import { bindRowFilter } from '@thetis/sql-binder';
import type { ExprNode, SelectNode } from '@thetis/sql-parser';
import { INTERNAL } from '@thetis/types';
import type { StatementContext } from '../context';
import { suppliedTable } from '../information-schema/system-table';
import { bindContext, evaluate } from '../planning';
import { textColumns } from '../result';
import type { Listing } from './listing';

/** The engine filters and sorts, so that a condition means what it does in a query. */
export async function filterRows(
  listing: Listing,
  clauses: Pick<SelectNode, 'where' | 'orderBy'>,
  context: StatementContext,
): Promise<TextRow[]> {
  const { alias, columns, rows } = listing;
  if (alias !== undefined) {
    const wider = { columns: [...columns, ...textColumns(alias)], rows: rows.map((row) => [...row, row[0] ?? null]) };
    return (await filterRows(wider, clauses, context)).map((row) => row.slice(0, -1));
  }
  const table = suppliedTable({ catalog: INTERNAL, database: '', name: 'listing' }, listing);
  return evaluate((await bindRowFilter(table, clauses, await bindContext(context))).query, context);
}

function lowerCase(text: ExprNode): ExprNode {
  const plainCall = { star: false, distinct: false, orderBy: [], ignoreNulls: false, offset: 0 };
  return { kind: 'call', name: 'lower', args: [text], ...plainCall };
}

export function like(column: string, pattern: string, ignoreCase: boolean): ExprNode {
  const fold = (text: ExprNode): ExprNode => (ignoreCase ? lowerCase(text) : text);
  return {
    kind: 'like',
    operand: fold({ kind: 'column', parts: [column], offset: 0 }),
    pattern: fold({ kind: 'string', value: pattern }),
    negated: false,
  };
}

/** Those that match the pattern, in any case. */
export async function namesLike(
  names: readonly string[],
  pattern: string,
  context: StatementContext,
): Promise<string[]> {
  const listing = { columns: textColumns('name'), rows: names.map((name) => [name]) };
  const rows = await filterRows(listing, { where: like('name', pattern, true), orderBy: [] }, context);
  const matched = new Set(rows.map(([name]) => name));
  return names.filter((name) => matched.has(name));
}
