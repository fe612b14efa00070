import { type Column, project, type Scan } from '@thetis/query-tree';
import { resolveTableName } from '@thetis/sql-binder';
import type { NameNode } from '@thetis/sql-parser';
import { INTERNAL } from '@thetis/types';
import type { StatementContext } from '../context';
import { lookUp } from '../lookup';
import { evaluate } from '../planning';
import type { Listing } from './listing';

/** From `t$partitions`, whose one hidden column is the partition's name. Nothing, unless it is a Hive table. */
export async function hivePartitions(
  written: NameNode,
  wanted: 'names' | 'values',
  context: StatementContext,
): Promise<Listing | undefined> {
  const name = resolveTableName(written, context.session);
  if (name.catalog === INTERNAL || (await lookUp(context).table(name)).native?.format !== 'hive') return undefined;
  const table = await lookUp(context).table({ ...name, name: `${name.name}$partitions` });
  const columns = table.columns
    .filter(({ hidden = false }) => hidden === (wanted === 'names'))
    .map(({ name: label, type }, index): Column => ({ kind: 'column', id: index + 1, name: label, type }));
  const scan: Scan = { kind: 'scan', id: 0, table, pushed: { filters: [] }, columns, filters: [] };
  const outputs = columns.map((expr) => ({ column: { ...expr, id: expr.id + columns.length }, expr }));
  const orderBy = outputs.map(({ column }) => ({ expr: column, descending: false, nullsFirst: true }));
  return {
    columns: columns.map(({ name: label, type }) => ({ name: wanted === 'names' ? 'Partition' : label, type })),
    rows: await evaluate({ ...project(scan, outputs), orderBy }, context),
    alias: wanted === 'names' ? 'PartitionName' : undefined,
  };
}
