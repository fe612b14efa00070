import { referencedColumns } from '@thetis/query-tree';
import type { StoredColumn, TableDefinition } from '@thetis/schema';
import type { WrittenExprNode } from '@thetis/sql-parser';
import type { BindContext } from '../bind-context';
import { bindStoredExpression } from '../expression/stored';
import { invalidTable } from './columns';

export function bindGenerated(
  { expr, text }: WrittenExprNode,
  columns: readonly StoredColumn[],
  context: BindContext,
): StoredColumn['generated'] {
  return { text, expr: bindStoredExpression(expr, columns, context) };
}

function reads({ generated }: StoredColumn, { id }: StoredColumn): boolean {
  return generated !== undefined && referencedColumns([generated.expr]).has(id);
}

/** `change` completes "cannot be". */
export function refuseIfGenerating(column: StoredColumn, { columns }: TableDefinition, change: string): void {
  const reader = columns.find((each) => reads(each, column));
  if (!reader) return;
  throw invalidTable(`Column '${column.name}' cannot be ${change}: the generated column '${reader.name}' reads it`);
}

export function checkGeneratedColumns({ columns }: TableDefinition): void {
  for (const [place, column] of columns.entries()) {
    if (!column.generated) continue;
    const subject = `The generated column '${column.name}'`;
    if (column.aggregation && !column.aggregation.startsWith('replace')) {
      throw invalidTable(`${subject} must be a key, or have the aggregation REPLACE or REPLACE_IF_NOT_NULL`);
    }
    const inputs = referencedColumns([column.generated.expr]);
    for (const [index, { id, name, autoIncrement, generated }] of columns.entries()) {
      if (!inputs.has(id)) continue;
      if (autoIncrement) throw invalidTable(`${subject} cannot read the AUTO_INCREMENT column '${name}'`);
      if (generated && index >= place) {
        throw invalidTable(`${subject} can read only the generated columns before it, and '${name}' is not one`);
      }
    }
  }
  if (columns.every(({ generated, hidden }) => generated ?? hidden)) {
    throw invalidTable('A table must have a column that is not generated');
  }
}
