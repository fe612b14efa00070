/** DuckDB's own. It gives each row group to one thread, and skips by their statistics. */
export const ROW_GROUP_ROWS = 122_880;

export function rowGroupSizes(rowCount: number): number[] {
  const length = Math.ceil(rowCount / ROW_GROUP_ROWS);
  return Array.from({ length }, (_, index) => Math.min(ROW_GROUP_ROWS, rowCount - index * ROW_GROUP_ROWS));
}
