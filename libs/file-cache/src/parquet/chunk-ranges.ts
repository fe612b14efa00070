import type { ByteRange } from '@thetis/storage';
import type { ParquetFooter, ParquetNode, RowGroup } from './footer';

export const leavesOf = (columns: readonly ParquetNode[]): number[] =>
  columns.flatMap(({ firstLeaf, leafCount }) => Array.from({ length: leafCount }, (_, at) => firstLeaf + at));

/**
 * All the bytes that DuckDB reads for these of the footer's `columns`, whatever it filters them by.
 *
 * To leave out row groups, give a run of neighbours, and put `file_row_number >= … AND file_row_number < …` right on
 * the `read_parquet`, within a UNION ALL: else DuckDB may serve a LIMIT with a second scan, which lacks the filter.
 * It may ask a group's bloom filter before it looks at the row numbers, so all of those count.
 */
export function chunkRanges(
  footer: ParquetFooter,
  columns: readonly ParquetNode[],
  rowGroups: readonly RowGroup[] = footer.rowGroups,
): ByteRange[] {
  const ranges = [footer.range];
  for (const leaf of leavesOf(columns)) {
    for (const { chunks } of rowGroups) {
      const pages = chunks[leaf]?.pages;
      if (pages) ranges.push(pages);
    }
    for (const { chunks } of footer.rowGroups) {
      const filter = chunks[leaf]?.bloomFilter;
      if (filter) ranges.push(filter);
    }
  }
  return ranges;
}
