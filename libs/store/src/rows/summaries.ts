import type { Session } from '@thetis/engine';
import {
  columnName,
  mergingFunction,
  type Rollup,
  shelfName,
  type Summary,
  summaryColumns,
  summaryName,
} from '@thetis/schema';
import { DUCKDB, writeAggregate } from '@thetis/sql-writer';
import type { Storage } from '../objects/records';
import { ARRIVAL, mergeAggregates, type Merging } from './merge-aggregates';
import type { Scratch } from './scratch';
import { writeMerge, writeStored } from './stored-sql';

export type SummarizedRollup = Rollup & { readonly summary: Summary };

export function summarized({ definition }: Pick<Storage, 'definition'>): SummarizedRollup[] {
  return definition.rollups.filter((rollup): rollup is SummarizedRollup => rollup.summary !== undefined);
}

/** The summary of the rows of `from`, which have the table's stored names. */
export function selectSummary(summary: Summary, from: string): string {
  const { where, keys, measures } = summary;
  const values = [
    ...keys.map(({ expr }) => writeStored(expr)),
    ...measures.map(({ call }) => writeAggregate(call, DUCKDB, columnName)),
  ];
  const columns = summaryColumns(summary);
  const items = columns.map(({ type }, index) => `CAST(${values[index] ?? ''} AS ${DUCKDB.typeName(type)})`);
  const filter = where.length === 0 ? '' : ` WHERE ${where.map(writeStored).join(' AND ')}`;
  const groups = keys.map((_, index) => index + 1).join(', ');
  const names = columns.map(({ sourceName }) => sourceName).join(', ');
  return `SELECT * FROM (SELECT ${items.join(', ')} FROM ${from}${filter} GROUP BY ${groups}) AS summary(${names}) ORDER BY ${groups}`;
}

export async function createSummary(session: Session, { storageId }: Storage, rollup: SummarizedRollup): Promise<void> {
  const select = selectSummary(rollup.summary, shelfName(storageId, 'rows'));
  await session.run(`CREATE TABLE ${summaryName(storageId, rollup)} AS ${select}`);
}

/** After rows were taken away: a minimum or a union cannot forget one. */
export async function rebuildSummaries(session: Session, storage: Storage): Promise<void> {
  for (const rollup of summarized(storage)) {
    const name = summaryName(storage.storageId, rollup);
    const select = selectSummary(rollup.summary, shelfName(storage.storageId, 'rows'));
    await session.run(`DELETE FROM ${name}; INSERT INTO ${name} ${select}`);
  }
}

/** After `rows` were added. The work follows their number, not the table's size. */
export async function addToSummaries(scratch: Scratch, storage: Storage, rows: string): Promise<void> {
  for (const rollup of summarized(storage)) {
    const partials = `(SELECT *, 0 AS ${ARRIVAL} FROM (${selectSummary(rollup.summary, rows)}))`;
    await mergeAggregates(scratch, summaryName(storage.storageId, rollup), mergingOf(rollup.summary), partials);
  }
}

function mergingOf(summary: Summary): Merging {
  const names = summaryColumns(summary).map(({ sourceName }) => sourceName);
  const { keys, measures } = summary;
  return {
    keys: keys.map(({ expr }, index) => ({ name: names[index] ?? '', type: expr.type })),
    values: measures.map(({ call, name: label }, index) => {
      const name = names[keys.length + index] ?? '';
      return { name, sql: writeMerge(mergingFunction(call), name, { name: label, type: call.type }) };
    }),
  };
}
