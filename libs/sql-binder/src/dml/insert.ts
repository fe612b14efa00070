import { ThetisError, unsupported } from '@thetis/errors';
import { DELETE_SIGN, type InternalTable, loadedColumns, type StoredColumn } from '@thetis/schema';
import type { InsertStatement, ValuesNode } from '@thetis/sql-parser';
import { formatTableName, TINYINT } from '@thetis/types';
import { type BindContext, refuseRepeatedNames, sameName, unknownColumn } from '../bind-context';
import { openEnvironment } from '../statements/query';
import { bindGivenRows, listedRows } from './given-rows';
import { bindWriteTarget, type BoundWrite, defaultOf } from './target';

export const SIGN_COLUMN: StoredColumn = { ...DELETE_SIGN, type: TINYINT, nullable: true, key: false };

/** `newKeys` is set when the session asks for partial updates. */
export async function bindInsert(
  node: InsertStatement,
  newKeys: 'append' | 'error' | undefined,
  context: BindContext,
): Promise<BoundWrite> {
  const target = await bindWriteTarget('INSERT', node.table, node.partitions, context);
  if (node.branch !== undefined) throw unsupported('A branch of an internal table');
  if (node.partitionValues) throw unsupported('PARTITION (column = value) on an internal table');
  const { table } = target;
  const { source, overwrite } = node;
  const environment = await openEnvironment(source, context);
  const named = namedColumns(node.columns, listedRows(source), table);
  const given = named.filter(({ generated }) => !generated);
  const query = bindGivenRows(source, named, environment);
  const partial = newKeys && !overwrite && isPartial(table, given) ? { newKeys } : undefined;
  if (!partial) requireOmittable(table, given);
  return { kind: 'rows', ...target, query, columns: given.map(({ id }) => id), partial, overwrite };
}

function namedColumns(
  names: readonly string[] | undefined,
  values: ValuesNode | undefined,
  table: InternalTable,
): readonly StoredColumn[] {
  const { definition } = table;
  if (!names) {
    // A row may hold DEFAULT in the place of each generated column, or leave them out.
    const visible = definition.columns.filter(({ hidden }) => !hidden);
    return values?.rows[0]?.length === visible.length ? visible : loadedColumns(definition);
  }
  refuseRepeatedNames(names, 'INSERT');
  const known = definition.model === 'unique' ? [...definition.columns, SIGN_COLUMN] : definition.columns;
  return names.map((name) => {
    const column = known.find((each) => sameName(each.name, name));
    if (!column) throw unknownColumn(name, formatTableName(table), known);
    return column;
  });
}

function isPartial({ definition: { model, columns } }: InternalTable, given: readonly StoredColumn[]): boolean {
  const missing = columns.filter((column) => !given.includes(column));
  if (model !== 'unique' || missing.every(({ generated }) => generated)) return false;
  const key = missing.find((column) => column.key);
  // A key that is yet to be numbered is a new one.
  if (!key || key.autoIncrement) return !key;
  throw new ThetisError('invalid-query', `A partial update must give every key column, and it lacks '${key.name}'`);
}

function requireOmittable({ definition, name }: InternalTable, given: readonly StoredColumn[]): void {
  for (const column of definition.columns) {
    if (given.includes(column) || column.generated) continue;
    if (column.id === definition.sequenceColumn && column.default?.kind !== 'current-timestamp') {
      throw new ThetisError(
        'invalid-query',
        `Table '${name}' has the sequence column '${column.name}', so the INSERT must name it`,
      );
    }
    // Whether a row that may delete needs the other columns shows only in its sign.
    if (column.key || !given.includes(SIGN_COLUMN)) defaultOf(column);
  }
}
