import type { ScanRequest } from '@thetis/connector-api';
import type { Plan } from '@thetis/contracts';
import { type Query, relationsIn, rowsKey, scansIn } from '@thetis/query-tree';
import { INTERNAL } from '@thetis/types';

export interface SourceRead {
  readonly request: ScanRequest;
  /** The scans that it serves. Each finds its columns in the request by name. */
  readonly scanIds: readonly number[];
  /** What may be done to each split where it is read. */
  readonly step?: Query;
}

/** Finite, so that two reads of unknown size compare as equal. */
function estimatedRows({ request: { table, pushed } }: SourceRead): number {
  return Math.min(table.estimatedRows ?? Number.MAX_SAFE_INTEGER, pushed.limit ?? Infinity);
}

/** What a plan needs from other systems, smallest first. Scans of the same rows share one read of all their columns. */
export function sourceReadsOf({ query, timeZone, bypassesCache }: Plan): SourceRead[] {
  const reads = new Map<string, SourceRead>();
  const steps = new Map(
    relationsIn(query).flatMap((block) =>
      block.kind === 'select' && block.perSplit ? scansIn(block).map(({ id }) => [id, block] as const) : [],
    ),
  );
  for (const scan of scansIn(query).filter(({ table }) => table.connector !== INTERNAL)) {
    const key = rowsKey(scan);
    const earlier = reads.get(key);
    const named = [...(earlier?.request.columns ?? []), ...scan.columns].map(
      (column) => [column.name, column] as const,
    );
    reads.set(key, {
      request: {
        table: scan.table,
        columns: [...new Map(named).values()],
        pushed: scan.pushed,
        timeZone,
        bypassesCache,
      },
      scanIds: [...(earlier?.scanIds ?? []), scan.id],
      step: earlier ? undefined : steps.get(scan.id),
    });
  }
  return [...reads.values()].sort((a, b) => estimatedRows(a) - estimatedRows(b));
}
