import { ThetisError } from '@thetis/errors';
import type { Column } from '@thetis/query-tree';
import type { StoredColumn, Summary, TableDefinition } from '@thetis/schema';
import { bindSetFunction } from '@thetis/sql-functions';

const PLAIN = { distinct: false, orderBy: [], ignoreNulls: false, windowed: false } as const;

export const storedReference = ({ id, name, type }: StoredColumn): Column => ({ kind: 'column', id, name, type });

/** Of two rows, no rule says which came last once their keys differ. */
export function needsEveryKey({ model }: TableDefinition, columns: readonly StoredColumn[]): boolean {
  return model === 'unique' || columns.some(({ aggregation }) => aggregation?.startsWith('replace'));
}

/** What `ADD ROLLUP` of these columns stores. Throws if the table's model allows no such rollup. */
export function deriveSummary(
  definition: TableDefinition,
  name: string,
  columns: readonly StoredColumn[],
): Summary | undefined {
  const fault = (text: string): ThetisError => new ThetisError('invalid-query', `Rollup '${name}' ${text}`);
  if (columns.length === 0) throw fault('needs a column');
  if (definition.model === 'duplicate') return undefined;

  const keys = columns.filter(({ key }) => key);
  if (keys.length === 0) throw fault('needs a key column');
  const late = columns.slice(keys.length).find(({ key }) => key);
  if (late) throw fault(`must list the key '${late.name}' before its value columns`);
  const missing = definition.columns.find(({ id, key }) => key && !keys.some((each) => each.id === id));
  if (!missing) return undefined;
  if (needsEveryKey(definition, columns)) {
    const reason = definition.model === 'unique' ? 'the table is Unique' : 'it has a REPLACE column';
    throw fault(`must hold every key, as ${reason}, but lacks '${missing.name}'`);
  }
  return {
    where: [],
    keys: keys.map((column) => ({ name: column.name, expr: storedReference(column) })),
    measures: columns.flatMap((column) =>
      column.aggregation
        ? [{ name: column.name, call: bindSetFunction(column.aggregation, [storedReference(column)], PLAIN) }]
        : [],
    ),
  };
}
