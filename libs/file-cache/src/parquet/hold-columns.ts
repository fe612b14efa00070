import type { CachedObject } from '../lease';
import { chunkRanges, leavesOf } from './chunk-ranges';
import type { ParquetFooter, ParquetNode, RowGroup } from './footer';
import type { ParquetSource } from './mend';

/** Goes up when the same columns would be mended otherwise. */
const MENDING_VERSION = 1;

/** Whether DuckDB would fail on these columns as they are stored, or lose some of their rows. */
export function needsMending({ rowGroups }: ParquetFooter, columns: readonly ParquetNode[]): boolean {
  return leavesOf(columns).some((leaf) =>
    rowGroups.some(({ chunks }) => chunks[leaf]?.misleads === true || chunks[leaf]?.unpackedBytes !== undefined),
  );
}

/** A copy with the same schema and row groups, of which only these may be read. */
export async function* mendedParquet(
  source: ParquetSource,
  footer: ParquetFooter,
  columns: readonly ParquetNode[],
  rowGroups: readonly RowGroup[] = footer.rowGroups,
): AsyncGenerator<Uint8Array> {
  yield* (await import('./mend')).mend(source, footer, leavesOf(columns), rowGroups);
}

/** A local file from which DuckDB can read these columns, by the rules of `chunkRanges`. */
export function holdColumns(
  object: CachedObject,
  footer: ParquetFooter,
  columns: readonly ParquetNode[],
  rowGroups: readonly RowGroup[] = footer.rowGroups,
): Promise<string> {
  if (!needsMending(footer, columns)) return object.hold(chunkRanges(footer, columns, rowGroups));
  const leaves = leavesOf(columns).sort((a, b) => a - b);
  const name = JSON.stringify(['mended', MENDING_VERSION, leaves, rowGroups[0]?.firstRow, rowGroups.length]);
  return object.derive(name, () => mendedParquet(object, footer, columns, rowGroups));
}
