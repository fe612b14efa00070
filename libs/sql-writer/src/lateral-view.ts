import { columnsOf, type LateralView } from '@thetis/query-tree';
import { write } from './expression';
import { aliasOf, type StatementContext } from './statement-context';

/** No lambda of a template has this name, which the engine would confuse with a column's. */
const VALUE = '_value';

export function writeLateralView(view: LateralView, context: StatementContext): string {
  const from = context.relation(view.input);
  const carried = columnsOf(view.input);
  const source = write(view.source, context);
  const [value, clauses] = view.gives === 'numbers' ? counting(view, source, context) : unnesting(view, source);
  const items = [...carried.map((column) => context.nameOf(column)), value].join(', ');

  const alias = context.freshName();
  for (const column of carried) context.rename(column, `${alias}.${aliasOf(column)}`);
  for (const [index, column] of view.columns.entries()) {
    context.rename(
      column,
      view.gives === 'fields' ? `struct_extract_at(${alias}.${VALUE}, ${index + 1})` : `${alias}.${VALUE}`,
    );
  }
  return `(SELECT ${items} FROM ${from}${clauses}) AS ${alias}(${[...carried.map(aliasOf), VALUE].join(', ')})`;
}

/** The select item that gives the values, and what follows the input in FROM. */
type Generation = [value: string, clauses: string];

/** In a select list, `unnest` streams, and lists that are unnested together are padded with NULL to the longest. */
function unnesting({ outer }: LateralView, array: string): Generation {
  return [`unnest(${array})${outer ? ', unnest([NULL])' : ''}`, ''];
}

/** A list of the numbers could be larger than memory. The count is a row of its own, as `range` takes no subquery. */
function counting({ outer, source }: LateralView, count: string, context: StatementContext): Generation {
  const [bound, numbers] = [context.freshName(), context.freshName()];
  const isConstant = source.kind === 'literal';
  const range = `range(${isConstant ? count : `${bound}.${VALUE}`}) AS ${numbers}(${VALUE})`;
  const clauses = [
    isConstant ? '' : ` CROSS JOIN LATERAL (SELECT ${count}) AS ${bound}(${VALUE})`,
    outer ? ` LEFT JOIN ${range} ON TRUE` : ` CROSS JOIN ${range}`,
  ];
  return [`CAST(${numbers}.${VALUE} AS INTEGER)`, clauses.join('')];
}
