import { isDeepStrictEqual } from 'node:util';
import type { ScanRequest } from '@thetis/connector-api';
import { type CallContext, isSupplied, type Plan } from '@thetis/contracts';
import { fieldName, type ScanSources, type Spool, spoolCsv, withRowEstimate } from '@thetis/engine';
import { hasCode, ThetisError } from '@thetis/errors';
import type { ScanSource } from '@thetis/sql-writer';
import { internalSource } from '@thetis/store';
import { TINYINT } from '@thetis/types';
import type { ConnectorPool } from './connector-pool';
import { deliveredType, parseNested } from './nested-columns';
import { sourceReadsOf } from './source-reads';
import { suppliedCsv } from './supplied-rows';

const SCANS_AT_ONCE = 4;

/** Reads the tables of other systems. */
export class ScanReader {
  constructor(private readonly connectors: Pick<ConnectorPool, 'lease' | 'describeAgain'>) {}

  /** The CSV of all the scan's splits. */
  async *read(request: ScanRequest, context: CallContext): AsyncGenerator<Uint8Array> {
    if (isSupplied(request.table)) {
      yield* suppliedCsv(request.table, request.columns);
      return;
    }
    const lease = await this.connectors.lease(request.table.catalog, context);
    try {
      for (const split of await lease.connector.splits(request, context.signal)) {
        yield* lease.connector.read(split, context.signal).chunks;
      }
    } catch (error) {
      if (!hasCode(error, 'table-changed')) throw error;
      const { columns } = await this.connectors.describeAgain(request.table, context);
      // The statement is bound and run again, which is of use only if the table will then look different.
      if (!isDeepStrictEqual(columns, request.table.columns)) throw error;
      throw new ThetisError('source-failed', `${error.message}, but its description has not`);
    } finally {
      lease.release();
    }
  }

  /** Spools the plan's external scans, smallest first. The first failure stops the others, and is thrown once they end. */
  async open(plan: Plan, spool: Spool, context: CallContext): Promise<ScanSources> {
    const waiting = sourceReadsOf(plan);
    if (waiting.length === 0) return internalSource;

    const spooled = new Map<number, ScanSource>();
    const failure = new AbortController();
    const signal = AbortSignal.any([context.signal, failure.signal]);
    const work = async (): Promise<void> => {
      for (let read = waiting.shift(); read !== undefined && !signal.aborted; read = waiting.shift()) {
        const source = await this.spoolRequest(read.request, spool, { ...context, signal });
        for (const id of read.scanIds) spooled.set(id, source);
      }
    };
    await Promise.all(
      Array.from({ length: SCANS_AT_ONCE }, () => work().catch((error: unknown) => failure.abort(error))),
    );
    signal.throwIfAborted();
    return (scan) => spooled.get(scan.id) ?? internalSource(scan);
  }

  private async spoolRequest(request: ScanRequest, spool: Spool, context: CallContext): Promise<ScanSource> {
    const { columns } = request;
    const types = columns.length === 0 ? [TINYINT] : columns.map(({ type }) => deliveredType(type));
    const rows = await spoolCsv(this.read(request, context), types, spool, context.signal);
    return {
      from: parseNested(withRowEstimate(rows), request),
      column: (column) => fieldName(columns.findIndex(({ name }) => name === column.name)),
    };
  }
}
