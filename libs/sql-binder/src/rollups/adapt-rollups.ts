import { isDeepStrictEqual } from 'node:util';
import { ThetisError } from '@thetis/errors';
import { columnWithId, type Rollup, type StoredColumn, summaryColumns, type TableDefinition } from '@thetis/schema';
import { sameType } from '@thetis/types';
import { deriveSummary, needsEveryKey } from './derive-summary';

/** Makes the rollups of `after` follow a change of the table's columns, or of their own. */
export function adaptRollups(before: TableDefinition, after: TableDefinition): TableDefinition {
  let { lastId } = after;
  const rollups = after.rollups.map((rollup) => {
    const old = before.rollups.find(({ id }) => id === rollup.id);
    if (!old) return rollup;
    if (old.query !== undefined) return requireSameInputs(old, rollup, before, after);
    const adapted = adapt(old, rollup, before, after);
    // A plan reads a summary's columns by position, so one made before the change must not find the new summary.
    return isDeepStrictEqual(layoutOf(old), layoutOf(adapted)) ? adapted : { ...adapted, id: ++lastId };
  });
  return { ...after, lastId, rollups };
}

function adapt(old: Rollup, rollup: Rollup, before: TableDefinition, after: TableDefinition): Rollup {
  const { id, name, properties } = rollup;
  let columns = rollup.columns.flatMap((wanted) => after.columns.filter((column) => column.id === wanted));
  if (needsEveryKey(after, columns)) {
    const isNew = (column: StoredColumn): boolean => !before.columns.some((each) => each.id === column.id);
    columns.push(...after.columns.filter((column) => column.key && isNew(column) && !columns.includes(column)));
  }
  if (after.model !== 'duplicate' && columns.some((column) => !old.columns.includes(column.id))) {
    columns = columns.toSorted((a, b) => Number(b.key) - Number(a.key));
  }
  const ids = columns.map((column) => column.id);
  const keyCount = rollup.duplicateKeys?.filter((key) => ids.includes(key)).length ?? 0;
  const summary = deriveSummary(after, name, columns);
  return {
    id,
    name,
    columns: ids,
    properties,
    ...(keyCount > 0 && { duplicateKeys: ids.slice(0, keyCount) }),
    ...(summary && { summary }),
  };
}

function layoutOf({ columns, summary }: Rollup): unknown {
  return summary && [columns, summaryColumns(summary).map(({ type }) => type)];
}

/** A materialized view is kept as its text and as typed expressions, and neither follows a change of its columns. */
function requireSameInputs(old: Rollup, view: Rollup, before: TableDefinition, after: TableDefinition): Rollup {
  if (view.columns.some((id) => !old.columns.includes(id))) {
    throw new ThetisError('invalid-query', `No column can be added to the materialized view '${view.name}'`);
  }
  for (const [position, id] of old.columns.entries()) {
    const was = columnWithId(before, id);
    const is = after.columns.find((column) => column.id === id);
    const isKept =
      is?.name === was.name && sameType(is.type, was.type) && is.key === was.key && is.aggregation === was.aggregation;
    if (isKept && view.columns[position] === id) continue;
    throw new ThetisError(
      'invalid-query',
      `Column '${was.name}' cannot be dropped or changed, as the materialized view '${view.name}' reads it`,
    );
  }
  return view;
}
