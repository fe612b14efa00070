import { fieldName, type Rows } from '@thetis/engine';
import type { ColumnSource, IcebergField, TargetColumn } from '@thetis/iceberg';
import { DUCKDB } from '@thetis/sql-writer';
import { assignRows, type AssignmentRules } from '@thetis/store';
import { type DataType, NULL_TYPE, STRING } from '@thetis/types';
import { storedValue } from './stored-values';

export interface FilledColumn {
  readonly field: IcebergField;
  readonly column: TargetColumn;
  readonly source: ColumnSource;
}

/** One row, for columns that all have constants. */
export const NO_COLUMNS: Rows = { from: '(SELECT 1)', types: [] };

/** A subquery of the columns in their stored form. They convert as in an INSERT into an internal table. */
export function storedRows(given: Rows, columns: readonly FilledColumn[], rules: Required<AssignmentRules>): string {
  const values = columns.map(({ source }): [string, DataType] => {
    if ('output' in source) return [`outputs.${fieldName(source.output)}`, given.types[source.output] ?? NULL_TYPE];
    const type = source.constant === null ? NULL_TYPE : STRING;
    return [DUCKDB.literal({ kind: 'literal', type, value: source.constant }), type];
  });
  const whole = {
    from: `(SELECT ${values.map(([sql], index) => `${sql} AS ${fieldName(index)}`).join(', ')} FROM ${given.from} AS outputs)`,
    types: values.map(([, type]) => type),
  };
  const { from } = assignRows(
    whole,
    columns.map(({ column }) => column),
    rules,
    [],
  );
  const items = columns.map(({ field: { name, type } }, index) => {
    const place = { path: [name], timeZone: rules.timeZone };
    return `${storedValue(`assigned.${fieldName(index)}`, type, place)} AS ${fieldName(index)}`;
  });
  return `(SELECT ${items.join(', ')} FROM ${from} AS assigned)`;
}
