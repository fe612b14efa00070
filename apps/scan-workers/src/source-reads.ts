import type { ScanRequest } from '@thetis/connector-api';
import type { Plan } from '@thetis/contracts';
import { type Scan, scansIn } from '@thetis/query-tree';
import { INTERNAL } from '@thetis/types';

export interface SourceRead {
  readonly request: ScanRequest;
  /** The scans that it serves. Each finds its columns in the request by name. */
  readonly scanIds: readonly number[];
}

/** Equal for scans that ask for the same rows. Their filters differ only in the ids of their columns. */
function rowsKey({ table, pushed }: Scan): string {
  return JSON.stringify([table.catalog, table.database, table.name, pushed], (key, value: unknown) =>
    key === 'id' ? undefined : value,
  );
}

/** Finite, so that two reads of unknown size compare as equal. */
function estimatedRows({ request: { table, pushed } }: SourceRead): number {
  return Math.min(table.estimatedRows ?? Number.MAX_SAFE_INTEGER, pushed.limit ?? Infinity);
}

/** What a plan needs from other systems, smallest first. Scans of the same rows share one read of all their columns. */
export function sourceReadsOf({ query, timeZone }: Plan): SourceRead[] {
  const reads = new Map<string, SourceRead>();
  for (const scan of scansIn(query).filter(({ table }) => table.connector !== INTERNAL)) {
    const key = rowsKey(scan);
    const earlier = reads.get(key);
    const named = [...(earlier?.request.columns ?? []), ...scan.columns].map(
      (column) => [column.name, column] as const,
    );
    reads.set(key, {
      request: { table: scan.table, columns: [...new Map(named).values()], pushed: scan.pushed, timeZone },
      scanIds: [...(earlier?.scanIds ?? []), scan.id],
    });
  }
  return [...reads.values()].sort((a, b) => estimatedRows(a) - estimatedRows(b));
}
