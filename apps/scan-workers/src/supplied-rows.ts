import type { SuppliedTable } from '@thetis/contracts';
import type { Column } from '@thetis/query-tree';

const ROWS_PER_CHUNK = 2048;

const field = (cell: string | null): string => (cell === null ? '\\N' : `"${cell.replaceAll('"', '""')}"`);

type Row = readonly (string | null)[];

/** The cells that `pick` takes of each row, as the CSV that a connector would deliver. */
export function* csvOfRows(rows: readonly Row[], pick: (row: Row, index: number) => Row): Generator<Uint8Array> {
  for (let start = 0; start < rows.length; start += ROWS_PER_CHUNK) {
    const lines = rows.slice(start, start + ROWS_PER_CHUNK).map(
      (row, index) =>
        `${
          pick(row, start + index)
            .map(field)
            .join(',') || '1'
        }\n`,
    );
    yield Buffer.from(lines.join(''));
  }
}

/** The rows that came with a plan. */
export function suppliedCsv(table: SuppliedTable, columns: readonly Column[]): Generator<Uint8Array> {
  const positions = columns.map(({ name }) => table.columns.findIndex((column) => column.name === name));
  return csvOfRows(table.rows, (row) => positions.map((position) => row[position] ?? null));
}
