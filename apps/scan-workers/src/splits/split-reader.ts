import { createReadStream } from 'node:fs';
import { isLakeSource, type ScanRequest, type Split, SplitDeclined } from '@thetis/connector-api';
import { FileConnector, isFileTable } from '@thetis/connector-files';
import type { CallContext, SplitPiece, SplitTask } from '@thetis/contracts';
import { type Engine, type Spool, type SpoolDirectory, spoolParquet } from '@thetis/engine';
import { hasCode } from '@thetis/errors';
import { isLakeSplit } from '@thetis/lake';
import type { Query } from '@thetis/query-tree';
import type { Logger } from '@thetis/service-kit';
import type { ScanSource } from '@thetis/sql-writer';
import type { ConnectorLease } from '../connector-pool';
import type { ColumnarFiles } from '../files/columnar-files';
import { fileRows } from '../files/file-rows';
import type { Sources } from '../sources';
import { type Delivered, type Delivery, receive, sourceAt, sourceOfRows } from './delivery';
import type { LakeReader } from './lake-reader';

const CHUNK_BYTES = 1 << 20;

/** Reads splits on this worker, for its own queries and for those of the others. */
export class SplitReader {
  constructor(
    private readonly engine: Engine,
    private readonly spools: SpoolDirectory,
    private readonly connectors: Pick<Sources, 'lease'>,
    private readonly lakes: LakeReader,
    private readonly columnar: ColumnarFiles,
    private readonly log: Pick<Logger, 'debug'>,
  ) {}

  read(connector: ConnectorLease['connector'], split: Split, context: CallContext): AsyncIterable<Uint8Array> {
    this.logRead(split, context);
    if (!connector.read) throw new TypeError('A split of a lake has no bytes of its own');
    return connector.read(split, context.signal);
  }

  async spool(
    connector: ConnectorLease['connector'],
    { split, step }: Pick<SplitTask, 'split' | 'step'>,
    spool: Spool,
    context: CallContext,
  ): Promise<Delivery> {
    if (step) return { parquet: await this.apply(step, connector, split, spool, context) };
    if (connector instanceof FileConnector && split.format === 'foreign-parquet') {
      this.logRead(split, context);
      return this.columnar.deliver(connector, split, spool, context.signal);
    }
    return receive(this.read(connector, split, context), split.format, split.request, spool, context.signal);
  }

  /** Where the engine finds the rows of splits that were spooled as they were read. */
  async sourceOf(request: ScanRequest, delivered: readonly Delivered[], signal: AbortSignal): Promise<ScanSource> {
    const { table } = request;
    const from = isFileTable(table) && (await fileRows(this.engine, request, table.call, delivered, signal));
    if (from) return sourceAt(from, request);
    return sourceOfRows(
      request,
      delivered.map(({ delivery }) => delivery),
    );
  }

  async *serve(task: SplitTask, context: CallContext): AsyncGenerator<SplitPiece> {
    const { split, step } = task;
    const spool = this.spools.create();
    let lease: ConnectorLease | undefined;
    try {
      lease = await this.connectors.lease(split.request.table, context);
      if (lease.version !== task.catalogVersion) throw new SplitDeclined('its catalog has been altered');
      const file = step && (await this.apply(step, lease.connector, split, spool, context));
      yield* file ? createReadStream(file, { highWaterMark: CHUNK_BYTES }) : this.read(lease.connector, split, context);
    } catch (error) {
      // The statement began before its catalog was dropped or renamed, and its coordinator still has it open.
      if (!(error instanceof SplitDeclined) && !hasCode(error, 'unknown-catalog')) throw error;
      yield { declined: error.message };
    } finally {
      lease?.release();
      await spool.remove();
    }
  }

  private logRead({ key }: Split, { queryId }: CallContext): void {
    this.log.debug({ queryId, split: key }, 'Reading a split');
  }

  private async apply(
    step: Query,
    connector: ConnectorLease['connector'],
    split: Split,
    spool: Spool,
    context: CallContext,
  ): Promise<string> {
    const { signal } = context;
    const input = this.spools.create();
    try {
      if (isLakeSource(connector) && isLakeSplit(split)) {
        return await this.lakes.apply(step, connector, split, { input, output: spool }, signal);
      }
      const delivery = await this.spool(connector, { split }, input, context);
      const source = await this.sourceOf(split.request, [{ split, delivery }], signal);
      return await spoolParquet(this.engine, step, () => source, spool, signal);
    } catch (error) {
      // The sum of a part may overflow where that of the whole does not.
      throw hasCode(error, 'out-of-range') ? new SplitDeclined(error.message) : error;
    } finally {
      await input.remove();
    }
  }
}
