import { Readable } from 'node:stream';
import { isDeepStrictEqual } from 'node:util';
import { isLakeSource, type ScanRequest, SplitDeclined, type SplitSet } from '@thetis/connector-api';
import { isFileTable } from '@thetis/connector-files';
import { type CallContext, isSupplied, type NodeInfo, type Plan } from '@thetis/contracts';
import type { ScanSources, Spool } from '@thetis/engine';
import { hasCode, ThetisError } from '@thetis/errors';
import { isLakeSplit } from '@thetis/lake';
import type { Query } from '@thetis/query-tree';
import type { Logger } from '@thetis/service-kit';
import type { ScanSource } from '@thetis/sql-writer';
import { internalSource } from '@thetis/store';
import { inLanes, lanesOver } from './in-lanes';
import { LateSteps } from './late-steps';
import { type SourceRead, sourceReadsOf } from './source-reads';
import type { Sources } from './sources';
import { Crew, type WorkerDirectory } from './splits/crew';
import { receive, sourceOfRows } from './splits/delivery';
import type { LakeReader } from './splits/lake-reader';
import type { SplitReader } from './splits/split-reader';
import { Spread } from './splits/spread';
import { suppliedCsv } from './supplied-rows';

const SCANS_AT_ONCE = 4;

function readersOf({ request: { table }, step }: SourceRead, crew: Crew): NodeInfo[] {
  if (!isFileTable(table)) return crew.members();
  if (table.call.worker !== undefined) return [crew.only(table.call.worker)];
  // With no step, another worker could only pass a Parquet file on as it is.
  return table.call.format.kind === 'parquet' && !step ? [crew.self] : crew.members();
}

/** Of a lake's files, another worker sends only what a step makes of them. A limit is met soonest by one reader. */
const staysHere = ({ request, step }: SourceRead, workers: readonly NodeInfo[], crew: Crew): boolean =>
  !step || request.pushed.limit !== undefined || workers.every((node) => crew.isSelf(node));

/** Reads the tables of other systems, for the statements that this worker coordinates. */
export class ScanReader {
  constructor(
    private readonly connectors: Pick<Sources, 'lease' | 'describeAgain'>,
    private readonly local: SplitReader,
    private readonly lakes: LakeReader,
    private readonly cluster: WorkerDirectory,
    private readonly log: Pick<Logger, 'warn' | 'info'>,
  ) {}

  /**
   * Passes on what `consume` makes of the scan's CSV. Gives false, and has read nothing, if a split is of another format.
   * The one client sets the pace, so a source that can deliver the scan in one piece does so, and to this worker.
   */
  async *stream<Item>(
    request: ScanRequest,
    consume: (csv: AsyncIterable<Uint8Array>) => AsyncIterable<Item>,
    context: CallContext,
  ): AsyncGenerator<Item, boolean> {
    if (isSupplied(request.table)) {
      yield* consume(Readable.from(suppliedCsv(request.table, request.columns)));
      return true;
    }
    const crew = await this.crewFor(context);
    const lease = await this.connectors.lease(request.table, context);
    let set: SplitSet | undefined;
    try {
      if (isLakeSource(lease.connector)) return false;
      set = await lease.connector.splits(request, 1, context.signal);
      if (set.splits.some(({ format }) => format !== 'csv')) return false;
      const workers = set.splits.length > 1 ? crew.members() : [crew.self];
      yield* consume(new Spread(set.splits, workers, crew, lease, this.local).stream(context));
      return true;
    } catch (error) {
      throw await this.explain(error, request, context);
    } finally {
      set?.release?.();
      lease.release();
    }
  }

  /** Spools the plan's external scans, smallest first. The first failure stops the others, and is thrown once they end. */
  async open(plan: Plan, spool: Spool, context: CallContext): Promise<ScanSources> {
    const reads = sourceReadsOf(plan);
    if (reads.length === 0) return internalSource;

    const crew = await this.crewFor(context);
    const spooled = new Map<number, ScanSource>();
    const late = new LateSteps(plan);
    const lanes = lanesOver(reads, SCANS_AT_ONCE, async (read, signal) => {
      const source = await this.spoolRead(read, crew, late, spool, { ...context, signal });
      for (const id of read.scanIds) spooled.set(id, source);
    });
    await inLanes(lanes, context.signal);
    const sources: ScanSources = (scan) => spooled.get(scan.id) ?? internalSource(scan);
    return Object.assign(sources, { replanned: late.replanned });
  }

  private async crewFor({ signal }: CallContext): Promise<Crew> {
    return new Crew(this.cluster, await this.cluster.self(signal), this.log);
  }

  private async spoolRead(
    read: SourceRead,
    crew: Crew,
    late: LateSteps,
    spool: Spool,
    context: CallContext,
  ): Promise<ScanSource> {
    const { request } = read;
    if (isSupplied(request.table)) {
      const csv = Readable.from(suppliedCsv(request.table, request.columns));
      return sourceOfRows(request, [await receive(csv, 'csv', request, spool, context.signal)]);
    }
    const lease = await this.connectors.lease(request.table, context);
    const { connector } = lease;
    const readBy = async (workers: readonly NodeInfo[], into: Spool): Promise<ScanSource> => {
      const { splits, release } = await connector.splits(request, workers.length, context.signal);
      try {
        if (
          isLakeSource(connector) &&
          splits.every(isLakeSplit) &&
          (splits.length === 0 || staysHere(read, workers, crew))
        ) {
          const stepOf = (): Query | undefined => read.step ?? late.stepOf(read);
          return await this.lakes.source(connector, request, splits, stepOf, into, context.signal);
        }
        return await new Spread(splits, workers, crew, lease, this.local).spool(read, into, context);
      } finally {
        release?.();
      }
    };
    try {
      const shared = spool.nested();
      return await readBy(readersOf(read, crew), shared).catch(async (error: unknown) => {
        if (!(error instanceof SplitDeclined)) throw error;
        this.log.info({ queryId: context.queryId, reason: error.message }, 'A scan starts again on one worker');
        await shared.remove();
        return readBy([crew.self], spool);
      });
    } catch (error) {
      throw await this.explain(error, request, context);
    } finally {
      lease.release();
    }
  }

  private async explain(error: unknown, { table }: ScanRequest, context: CallContext): Promise<unknown> {
    if (error instanceof SplitDeclined) {
      return new ThetisError('source-failed', `Could not finish reading '${table.name}': ${error.message}`);
    }
    if (!hasCode(error, 'table-changed')) return error;
    const { columns, native } = await this.connectors.describeAgain(table, context);
    // The statement is bound and run again, which is of use only if the table will then look different.
    if (!isDeepStrictEqual([columns, native], [table.columns, table.native])) return error;
    return new ThetisError('source-failed', `${error.message}, though its catalog describes the table as before`);
  }
}
