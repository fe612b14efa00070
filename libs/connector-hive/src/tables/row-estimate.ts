import type { Metastore, MetastoreTable } from '@thetis/metastore';
import type { Properties } from '@thetis/types';

const SAMPLED_PARTITIONS = 8;
/** A rough size of one value in a file. */
const VALUE_BYTES = 8;

const positive = (parameters: Properties, names: readonly string[]): number | undefined =>
  names.map((name) => Number(parameters[name])).find((count) => count > 0 && count <= Number.MAX_SAFE_INTEGER);

function rowsBy(parameters: Properties, { storage }: MetastoreTable): number | undefined {
  const bytes = positive(parameters, ['totalSize', 'spark.sql.statistics.totalSize']);
  return (
    positive(parameters, ['numRows', 'spark.sql.statistics.numRows', 'recordCount']) ??
    (bytes && Math.ceil(bytes / (VALUE_BYTES * Math.max(1, storage.columns.length))))
  );
}

/** From the table's statistics, or else from those of a few partitions, if `sampled` is given. No file is listed. */
export async function estimateRows(
  table: MetastoreTable,
  sampled: Metastore | undefined,
  signal: AbortSignal,
): Promise<number | undefined> {
  const stated = rowsBy(table.parameters, table);
  if (stated !== undefined || table.partitionKeys.length === 0 || !sampled) return stated;
  const names = await sampled.listPartitionNames(table, signal);
  const step = Math.ceil(names.length / SAMPLED_PARTITIONS);
  const partitions = await sampled.getPartitions(
    table,
    names.filter((_, index) => index % step === 0),
    signal,
  );
  const counts = partitions.flatMap(({ parameters }) => rowsBy(parameters, table) ?? []);
  if (counts.length === 0) return undefined;
  return Math.round((counts.reduce((sum, count) => sum + count) / counts.length) * names.length);
}
