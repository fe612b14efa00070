import type { CallContext, Plan, SplitTask, WorkerService } from '@thetis/contracts';
import { type Engine, runQuery, type SpoolDirectory } from '@thetis/engine';
import { csvRowBatches, type RowBatch } from '@thetis/formats';
import { bareScanOf } from './bare-scan';
import type { ScanReader } from './scan-reader';

export class Worker implements WorkerService {
  constructor(
    private readonly engine: Engine,
    private readonly spools: SpoolDirectory,
    private readonly scans: ScanReader,
  ) {}

  async *execute(plan: Plan, context: CallContext): AsyncGenerator<RowBatch> {
    const bare = bareScanOf(plan);
    if (bare) {
      const types = bare.request.columns.map(({ type }) => type);
      yield* csvRowBatches(this.scans.read(bare.request, context), types, bare);
      return;
    }
    const spool = this.spools.create();
    try {
      yield* runQuery(this.engine, plan.query, await this.scans.open(plan, spool, context), context.signal);
    } finally {
      await spool.remove();
    }
  }

  readSplit({ split }: SplitTask, context: CallContext): AsyncIterable<Uint8Array> {
    return this.scans.read(split.request, context);
  }
}
