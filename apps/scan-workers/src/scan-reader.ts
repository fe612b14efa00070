import type { ScanRequest } from '@thetis/connector-api';
import type { CallContext, Plan } from '@thetis/contracts';
import { fieldName, type ScanSources, type Spool, spoolCsv, withRowEstimate } from '@thetis/engine';
import { type Scan, scansIn } from '@thetis/query-tree';
import type { ScanSource } from '@thetis/sql-writer';
import { internalSource } from '@thetis/store';
import { INTERNAL, TINYINT } from '@thetis/types';
import type { ConnectorPool } from './connector-pool';

const SCANS_AT_ONCE = 4;

/** Finite, so that two scans of unknown size compare as equal. */
function estimatedRows({ table, pushed }: Scan): number {
  return Math.min(table.estimatedRows ?? Number.MAX_SAFE_INTEGER, pushed.limit ?? Infinity);
}

/** Reads the tables of other systems. */
export class ScanReader {
  constructor(private readonly connectors: Pick<ConnectorPool, 'lease'>) {}

  /** The CSV of all the scan's splits. */
  async *read(request: ScanRequest, context: CallContext): AsyncGenerator<Uint8Array> {
    const lease = await this.connectors.lease(request.table.catalog, context);
    try {
      for (const split of await lease.connector.splits(request, context.signal)) {
        yield* lease.connector.read(split, context.signal).chunks;
      }
    } finally {
      lease.release();
    }
  }

  /** Spools the plan's external scans, smallest first. The first failure stops the others, and is thrown once they end. */
  async open({ query, timeZone }: Plan, spool: Spool, context: CallContext): Promise<ScanSources> {
    const waiting = scansIn(query).filter(({ table }) => table.connector !== INTERNAL);
    if (waiting.length === 0) return internalSource;
    waiting.sort((a, b) => estimatedRows(a) - estimatedRows(b));

    const spooled = new Map<number, ScanSource>();
    const failure = new AbortController();
    const signal = AbortSignal.any([context.signal, failure.signal]);
    const work = async (): Promise<void> => {
      for (let scan = waiting.shift(); scan !== undefined && !signal.aborted; scan = waiting.shift()) {
        spooled.set(scan.id, await this.spoolScan(scan, timeZone, spool, { ...context, signal }));
      }
    };
    await Promise.all(
      Array.from({ length: SCANS_AT_ONCE }, () => work().catch((error: unknown) => failure.abort(error))),
    );
    signal.throwIfAborted();
    return (scan) => spooled.get(scan.id) ?? internalSource(scan);
  }

  private async spoolScan(scan: Scan, timeZone: string, spool: Spool, context: CallContext): Promise<ScanSource> {
    const { table, columns, pushed } = scan;
    const types = columns.length === 0 ? [TINYINT] : columns.map(({ type }) => type);
    const rows = await spoolCsv(this.read({ table, columns, pushed, timeZone }, context), types, spool, context.signal);
    return {
      from: withRowEstimate(rows),
      column: (column) => fieldName(columns.findIndex(({ id }) => id === column.id)),
    };
  }
}
