import type { TableMeasures, TableSize } from '@thetis/contracts';

const UNITS = ['', 'KB', 'MB', 'GB', 'TB'];

/** A size as Doris's listings write it, such as `1.500 KB`. */
export function formatBytes(bytes: number): string {
  const power = Math.max(
    0,
    UNITS.findLastIndex((_, index) => bytes >= 1024 ** index),
  );
  return `${(bytes / 1024 ** power).toFixed(3)} ${UNITS[power] ?? ''}`;
}

export const averageRowBytes = ({ rows, bytes }: TableSize): number => (rows === 0 ? 0 : Math.round(bytes / rows));

/** Of all a table's rollups. */
export function summaryBytes({ summaries }: TableMeasures): number {
  return Object.values(summaries).reduce((total, { bytes }) => total + bytes, 0);
}
