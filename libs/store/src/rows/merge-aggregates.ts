import { columnName, type TableDefinition } from '@thetis/schema';
import { type Key, keysOf, matchKeys } from './match-keys';
import type { Scratch } from './scratch';
import { PART } from './shelves';
import { writeMerge } from './stored-sql';

/** Says which of two rows came later. */
export const ARRIVAL = 'arrival';

/** How rows with one key become one row. */
export interface Merging {
  readonly keys: readonly Key[];
  readonly values: readonly { readonly name: string; readonly sql: string }[];
}

export function mergingOf(definition: TableDefinition): Merging {
  const values = definition.columns.flatMap((column) => {
    const { aggregation } = column;
    const name = columnName(column);
    if (aggregation === undefined) return [];
    // Of these two, only `arg_max` skips NULL.
    if (aggregation === 'replace') return [{ name, sql: `arg_max_null(${name}, ${ARRIVAL})` }];
    if (aggregation === 'replace_if_not_null') return [{ name, sql: `arg_max(${name}, ${ARRIVAL})` }];
    return [{ name, sql: writeMerge(aggregation, name, column) }];
  });
  return { keys: keysOf(definition), values: [...values, { name: PART, sql: `arg_max(${PART}, ${ARRIVAL})` }] };
}

const namesOf = ({ keys, values }: Merging): string => [...keys, ...values].map(({ name }) => name).join(', ');

/** A query for one row of each key in `from`, in the order of the keys. */
export function selectMerged({ keys, values }: Merging, from: string): string {
  const names = keys.map(({ name }) => name);
  const items = [...names, ...values.map(({ name, sql }) => `${sql} AS ${name}`)];
  return `SELECT ${items.join(', ')} FROM ${from} GROUP BY ${names.join(', ')} ORDER BY ${names.join(', ')}`;
}

/** Merges `rows`, which have the target's columns and `ARRIVAL`, with the stored rows of their keys. */
export async function mergeAggregates(
  { keep, session }: Scratch,
  target: string,
  merging: Merging,
  rows: string,
): Promise<void> {
  const names = namesOf(merging);
  const incoming = await keep(selectMerged(merging, rows));
  const match = await matchKeys(session, incoming.name, merging.keys);
  const both = `(SELECT ${names}, 0 AS ${ARRIVAL} FROM ${target} AS stored SEMI JOIN ${incoming.name} AS incoming ON ${match}
    UNION ALL SELECT ${names}, 1 FROM ${incoming.name})`;
  const merged = await keep(selectMerged(merging, both));
  await session.run(`DELETE FROM ${target} AS stored USING ${incoming.name} AS incoming WHERE ${match};
    INSERT INTO ${target} (${names}) SELECT ${names} FROM ${merged.name}`);
}
