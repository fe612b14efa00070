import type { SuppliedTable } from '@thetis/contracts';
import type { Column } from '@thetis/query-tree';

const ROWS_PER_CHUNK = 2048;

const field = (cell: string | null): string => (cell === null ? '\\N' : `"${cell.replaceAll('"', '""')}"`);

/** The rows that came with a plan, as the CSV that a connector would deliver. */
export function* suppliedCsv(table: SuppliedTable, columns: readonly Column[]): Generator<Uint8Array> {
  const positions = columns.map(({ name }) => table.columns.findIndex((column) => column.name === name));
  for (let start = 0; start < table.rows.length; start += ROWS_PER_CHUNK) {
    const lines = table.rows
      .slice(start, start + ROWS_PER_CHUNK)
      .map((row) => `${positions.map((position) => field(row[position] ?? null)).join(',') || '1'}\n`);
    yield Buffer.from(lines.join(''));
  }
}
