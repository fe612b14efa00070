import type { LakeSource, ScanRequest } from '@thetis/connector-api';
import { type Engine, joinParquet, type Spool, spoolParquet } from '@thetis/engine';
import type { LeaseSource } from '@thetis/file-cache';
import type { LakeScan, TableFile } from '@thetis/lake-reader';
import type { Query } from '@thetis/query-tree';
import type { ScanSource } from '@thetis/sql-writer';
import type { Bundle } from './bundles';
import { sourceAt, sourceOfStep } from './delivery';

/** Reads the files of lakes on this worker, through its cache. */
export class LakeReader {
  constructor(
    private readonly engine: Engine,
    private readonly cache: LeaseSource,
  ) {}

  /** For a statement of this worker's. `stepOf` is asked only if the files are too many to hold at once. */
  async source(
    connector: LakeSource,
    request: ScanRequest,
    files: readonly TableFile[],
    stepOf: () => Query | undefined,
    spool: Spool,
    signal: AbortSignal,
  ): Promise<ScanSource> {
    const scan = await this.open(connector, request, files, spool, signal);
    const { filters, limit } = request.pushed;
    if (limit !== undefined) return sourceAt(await scan.first(limit), request);
    const batches = await scan.batches();
    const step = batches.length > 1 ? stepOf() : undefined;
    if (step) {
      const results = await scan.inTurn(batches, (from) => this.step(step, from, request, spool, signal));
      return sourceOfStep(
        step,
        results.map((parquet) => ({ parquet })),
      );
    }
    const isFiltered = batches.length > 1 && filters.length > 0;
    return sourceAt(await (isFiltered ? scan.passing(batches) : scan.rows(batches.flat())), request);
  }

  /** Gives one file in `output`, with what `step` makes of the bundle's rows. */
  async apply(
    step: Query,
    connector: LakeSource,
    { request, schema, file, others = [] }: Bundle,
    { input, output }: Record<'input' | 'output', Spool>,
    signal: AbortSignal,
  ): Promise<string> {
    const files = [file, ...others].map((each) => ({ schema, file: each }));
    const scan = await this.open(connector, request, files, input, signal);
    const batches = await scan.batches();
    const into = batches.length > 1 ? input : output;
    const results = await scan.inTurn(batches, (from) => this.step(step, from, request, into, signal));
    const [only] = results;
    return only && into === output ? only : joinParquet(this.engine, results, output, signal);
  }

  private step(step: Query, from: string, request: ScanRequest, spool: Spool, signal: AbortSignal): Promise<string> {
    return spoolParquet(this.engine, step, () => sourceAt(from, request), spool, signal);
  }

  private async open(
    connector: LakeSource,
    request: ScanRequest,
    files: readonly TableFile[],
    spool: Spool,
    signal: AbortSignal,
  ): Promise<LakeScan> {
    const { LakeScan } = await import('@thetis/lake-reader');
    const storage = await connector.storageOf(request.table, signal);
    return new LakeScan(request, files, { engine: this.engine, cache: this.cache, storage, spool, signal });
  }
}
