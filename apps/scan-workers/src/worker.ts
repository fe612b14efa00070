import type { CallContext, Plan, SplitPiece, SplitTask, WorkerService } from '@thetis/contracts';
import { type Engine, runQuery, type SpoolDirectory } from '@thetis/engine';
import { csvRowBatches, type RowBatch } from '@thetis/formats';
import { bareScanOf } from './bare-scan';
import type { ScanReader } from './scan-reader';
import type { SplitReader } from './splits/split-reader';

export class Worker implements WorkerService {
  constructor(
    private readonly engine: Engine,
    private readonly spools: SpoolDirectory,
    private readonly scans: ScanReader,
    private readonly splits: SplitReader,
  ) {}

  async *execute(plan: Plan, context: CallContext): AsyncGenerator<RowBatch> {
    const bare = bareScanOf(plan);
    if (bare) {
      const types = bare.request.columns.map(({ type }) => type);
      if (yield* this.scans.stream(bare.request, (csv) => csvRowBatches(csv, types, bare), context)) return;
    }
    const spool = this.spools.create();
    try {
      yield* runQuery(this.engine, plan.query, await this.scans.open(plan, spool, context), context.signal);
    } finally {
      await spool.remove();
    }
  }

  readSplit(task: SplitTask, context: CallContext): AsyncIterable<SplitPiece> {
    return this.splits.serve(task, context);
  }
}
