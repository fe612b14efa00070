import { createReadStream } from 'node:fs';
import type { ScanRequest } from '@thetis/connector-api';
import type { FileCall, FileListing } from '@thetis/connector-files';
import type {
  CallContext,
  ParquetRequest,
  Plan,
  ScanMeasures,
  SplitPiece,
  SplitTask,
  WorkerService,
} from '@thetis/contracts';
import { type Engine, exportParquet, runQuery, type SpoolDirectory } from '@thetis/engine';
import { csvRowBatches, type FilePiece, type RowBatch } from '@thetis/formats';
import { bareScanOf } from './bare-scan';
import type { FileLister } from './files/file-lister';
import type { ScanMeasurer } from './scan-measurer';
import type { ScanReader } from './scan-reader';
import type { SplitReader } from './splits/split-reader';

const CHUNK_BYTES = 1 << 20;

export class Worker implements WorkerService {
  constructor(
    private readonly engine: Engine,
    private readonly spools: SpoolDirectory,
    private readonly scans: ScanReader,
    private readonly splits: SplitReader,
    private readonly files: FileLister,
    private readonly measurer: ScanMeasurer,
  ) {}

  async *execute(plan: Plan, context: CallContext): AsyncGenerator<RowBatch> {
    const bare = !plan.exactText && bareScanOf(plan);
    if (bare) {
      const types = bare.request.columns.map(({ type }) => type);
      if (yield* this.scans.stream(bare.request, (csv) => csvRowBatches(csv, types, bare), context)) return;
    }
    const spool = this.spools.create();
    try {
      const sources = await this.scans.open(plan, spool, context);
      yield* runQuery(this.engine, plan.query, sources, context.signal, plan.exactText);
    } finally {
      await spool.remove();
    }
  }

  async *exportParquet({ plan, names, format }: ParquetRequest, context: CallContext): AsyncGenerator<FilePiece> {
    const spool = this.spools.create();
    try {
      const work = { query: plan.query, sources: await this.scans.open(plan, spool, context), names, format };
      for await (const { file, rows } of exportParquet(this.engine, work, spool, context.signal)) {
        yield* createReadStream(file, { highWaterMark: CHUNK_BYTES });
        yield { rows };
      }
    } finally {
      await spool.remove();
    }
  }

  readSplit(task: SplitTask, context: CallContext): AsyncIterable<SplitPiece> {
    return this.splits.serve(task, context);
  }

  listFiles(call: FileCall, { signal }: CallContext): Promise<FileListing> {
    return this.files.list(call, signal);
  }

  measureScan(request: ScanRequest, context: CallContext): Promise<ScanMeasures> {
    return this.measurer.measure(request, context);
  }
}
