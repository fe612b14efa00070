import { fieldName, type Rows } from '@thetis/engine';
import { columnName, DELETE_SIGN, type StoredColumn, type TableDefinition } from '@thetis/schema';
import { type ColumnDefinition, TINYINT } from '@thetis/types';
import { type AssignmentRules, assignRows } from './assignment';
import { writeStored } from './stored-sql';

/** Rows whose fields are some of a table's columns, by id. They may be of any type. */
export interface GivenRows extends Rows {
  readonly columns: readonly number[];
}

export const SIGN = columnName(DELETE_SIGN);

const SIGN_COLUMN = { ...DELETE_SIGN, type: TINYINT, nullable: true };

/** A subquery of the given columns, converted, checked and under their stored names. One since dropped is left out. */
export function convertRows(given: GivenRows, definition: TableDefinition, rules: AssignmentRules): string {
  const fields = given.columns.flatMap((id, index) => {
    const column = id === DELETE_SIGN.id ? SIGN_COLUMN : definition.columns.find((each) => each.id === id);
    const type = given.types[index];
    return column && type ? [{ column: acceptingNull(column), type, sql: fieldName(index) }] : [];
  });
  return assignFields(given.from, fields, rules);
}

/** NULL asks for the next number. */
function acceptingNull<Column extends ColumnDefinition>(column: Column): Column {
  return 'autoIncrement' in column && column.autoIncrement ? { ...column, nullable: true } : column;
}

export interface AssignedField {
  readonly column: ColumnDefinition & { readonly id: number };
  /** The value's SQL, and its type. */
  readonly sql: string;
  readonly type: ColumnDefinition['type'];
}

/** `carried` names columns of `from` that pass through as they are. */
export function assignFields(
  from: string,
  fields: readonly AssignedField[],
  rules: AssignmentRules,
  carried: readonly string[] = [],
): string {
  const items = [...fields.map(({ sql }, index) => `${sql} AS ${fieldName(index)}`), ...carried];
  const source = { from: `(SELECT ${items.join(', ')} FROM ${from})`, types: fields.map(({ type }) => type) };
  const assigned = assignRows(
    source,
    fields.map(({ column }) => column),
    rules,
    carried,
  );
  const names = fields.map(({ column }, index) => `${fieldName(index)} AS ${columnName(column)}`);
  return `(SELECT ${[...names, ...carried].join(', ')} FROM ${assigned.from})`;
}

/** Adds generated columns, in order, as each may read those before it. `present` names the columns of `from`. */
export function addGenerated(from: string, columns: readonly StoredColumn[], present: readonly string[]): string {
  const carried = [...present];
  return columns.reduce((rows, column) => {
    if (!column.generated) return rows;
    const { expr } = column.generated;
    const added = assignFields(
      rows,
      [{ column, sql: writeStored(expr), type: expr.type }],
      { numbered: false },
      carried,
    );
    carried.push(columnName(column));
    return added;
  }, from);
}
