import { type Aggregation, type Column, columnsOf, referencedColumns, type Select } from '@thetis/query-tree';
import { write } from './expression';
import { writeOrderBy, writeSetFunction } from './set-function';
import { aliasOf, derivedTable, type StatementContext, writeConditions } from './statement-context';

/** The FROM and WHERE clauses that the next stage of a block reads, and the columns that they offer. */
interface Stage {
  readonly clauses: string;
  readonly columns: readonly Column[];
}

/**
 * Aggregation and windows each become a derived table, so that what follows them refers to plain columns.
 * With `narrowInput`, what the aggregation reads is written narrow.
 */
export function writeSelect(select: Select, context: StatementContext, narrowInput = false): string {
  const input = narrowInput && select.aggregation ? context.narrowed() : context;
  const from = select.from ? ` FROM ${input.relation(select.from)}` : '';
  let stage: Stage = {
    clauses: from + writeConditions('WHERE', select.where, input),
    columns: select.from ? columnsOf(select.from) : [],
  };
  if (select.aggregation) {
    stage = aggregate(select.aggregation, stage, input);
    stage = { ...stage, clauses: stage.clauses + writeConditions('WHERE', select.having, context) };
  }
  if (select.windows.length > 0) stage = addWindows(select, stage, context);

  const outputs = select.outputs.map(({ column, expr }) => `${write(expr, context)} AS ${aliasOf(column)}`);
  for (const { column } of select.outputs) context.rename(column, aliasOf(column));
  return (
    `SELECT ${select.distinct ? 'DISTINCT ' : ''}${outputs.join(', ')}${stage.clauses}` +
    writeOrderBy(select.orderBy, context) +
    (select.limit === undefined ? '' : ` LIMIT ${select.limit}`) +
    (select.offset ? ` OFFSET ${select.offset}` : '')
  );
}

function aggregate({ keys, sets, groupings, aggregates }: Aggregation, input: Stage, context: StatementContext): Stage {
  const keyAliases = keys.map(({ column }) => aliasOf(column));
  const listKeys = (indexes: readonly number[]): string => `(${indexes.map((index) => keyAliases[index]).join(', ')})`;
  const items = [
    ...keys.map(({ column, expr }) => `${write(expr, context)} AS ${aliasOf(column)}`),
    ...groupings.map((grouping) => `CAST(GROUPING${listKeys(grouping.keys)} AS BIGINT)`),
    ...aggregates.map(({ call }) => writeSetFunction(call, undefined, context)),
  ];
  const groups = sets ? `GROUPING SETS (${sets.map(listKeys).join(', ')})` : keyAliases.join(', ');
  const columns = [...keys, ...groupings, ...aggregates].map(({ column }) => column);
  const hasTotal = sets && sets.length > 1 && sets.some(({ length }) => length === 0);
  const having = hasTotal ? ' HAVING count(*) > 0' : '';
  // With nothing to compute, the block still yields its one row.
  const sql = `SELECT ${items.join(', ') || 'count(*)'}${input.clauses}${groups && ` GROUP BY ${groups}`}${having}`;
  return { clauses: ` FROM ${derivedTable(sql, columns, context)}`, columns };
}

function addWindows(select: Select, input: Stage, context: StatementContext): Stage {
  const later = [...select.qualify, ...[...select.outputs, ...select.orderBy].map(({ expr }) => expr)];
  const needed = referencedColumns(later);
  const carried = input.columns.filter(({ id }) => needed.has(id));
  const items = [
    ...carried.map((column) => context.nameOf(column)),
    ...select.windows.map(({ call, over }) => writeSetFunction(call, over, context)),
  ];
  const columns = [...carried, ...select.windows.map(({ column }) => column)];
  const table = derivedTable(`SELECT ${items.join(', ')}${input.clauses}`, columns, context);
  return { clauses: ` FROM ${table}${writeConditions('WHERE', select.qualify, context)}`, columns };
}
