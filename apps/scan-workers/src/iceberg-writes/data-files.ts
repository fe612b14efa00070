import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import type { Engine, Spool } from '@thetis/engine';
import { compressionOf, type ContentFile, type TableWrite, wholeProperty } from '@thetis/iceberg';
import { DUCKDB } from '@thetis/sql-writer';
import { inLanes, lanesOver } from '../in-lanes';
import { measureFile } from './file-metrics';
import { makeFooterPlain } from './plain-footer';
import type { RowRange, StagedRows } from './staged-rows';
import { fieldIdsOf } from './stored-values';
import type { TableLayout } from './table-layout';

const FILES_AT_ONCE = 4;
/** A file's size is guessed beforehand. One that turns out over this many times the target is cut again. */
const TOLERANCE = 1.5;
/** Fewer rows than this are written at once, with no guess. */
const SAMPLE_ROWS = 16_384;
const CHUNK_BYTES = 1 << 20;

export interface DataFileParts {
  readonly engine: Engine;
  readonly spool: Spool;
  readonly spoolQuotaBytes: number;
  readonly layout: TableLayout;
  readonly staged: StagedRows;
  readonly write: TableWrite;
}

function cut(range: RowRange, wanted: number): RowRange[] {
  const pieces = Math.min(Math.max(1, Math.ceil(wanted)), range.count);
  const startOf = (piece: number): number => range.start + Math.floor((range.count * piece) / pieces);
  return Array.from({ length: pieces }, (_, piece) => ({
    ...range,
    start: startOf(piece),
    count: startOf(piece + 1) - startOf(piece),
  }));
}

/** Makes Parquet files of staged rows and uploads them. The spool holds only those that are on their way. */
export class DataFiles {
  private readonly targetBytes: number;

  constructor(private readonly parts: DataFileParts) {
    const wanted = wholeProperty(parts.layout.metadata.properties, 'write.target-file-size-bytes');
    this.targetBytes = Math.max(1, Math.min(wanted, parts.spoolQuotaBytes / (4 * FILES_AT_ONCE)));
  }

  async write(partitions: readonly RowRange[], signal: AbortSignal): Promise<ContentFile[]> {
    const largest = partitions.reduce<RowRange | undefined>(
      (most, each) => (most && most.count >= each.count ? most : each),
      undefined,
    );
    const rowBytes = largest && largest.count > SAMPLE_ROWS ? await this.sample(largest, signal) : 0;
    const ranges = partitions.flatMap((range) => cut(range, (range.count * rowBytes) / this.targetBytes));
    const files = new Map<RowRange, ContentFile[]>();
    await inLanes(
      lanesOver(
        ranges,
        FILES_AT_ONCE,
        async (range, lane) => void files.set(range, await this.writeRange(range, lane)),
      ),
      signal,
    );
    return ranges.flatMap((range) => files.get(range) ?? []);
  }

  private sample({ start }: RowRange, signal: AbortSignal): Promise<number> {
    return this.withFile({ start, count: SAMPLE_ROWS }, signal, async (_, size) => size / SAMPLE_ROWS);
  }

  private async writeRange(range: RowRange, signal: AbortSignal): Promise<ContentFile[]> {
    const outcome = await this.withFile(range, signal, async (file, size) =>
      size > TOLERANCE * this.targetBytes && range.count > 1 ? size : this.upload(range, file, size, signal),
    );
    if (typeof outcome !== 'number') return [outcome];
    const files: ContentFile[][] = [];
    for (const piece of cut(range, outcome / this.targetBytes)) files.push(await this.writeRange(piece, signal));
    return files.flat();
  }

  private async withFile<Result>(
    range: Pick<RowRange, 'start' | 'count'>,
    signal: AbortSignal,
    use: (file: string, size: number) => Promise<Result>,
  ): Promise<Result> {
    const { engine, layout, staged } = this.parts;
    const options = `FORMAT parquet, USE_TMP_FILE false, WRITE_BLOOM_FILTER false, FIELD_IDS ${fieldIdsOf(layout.fields)},
      COMPRESSION ${DUCKDB.string(compressionOf(layout.metadata.properties))}`;
    const spool = this.parts.spool.nested();
    try {
      const file = await spool.fill(async (path) => {
        const copy = `COPY (SELECT ${layout.writeColumns()} FROM ${staged.within(range)}) TO ${DUCKDB.string(path)} (${options})`;
        const rows = await engine.transaction((session) => session.run(copy), signal);
        if (rows !== range.count) throw new Error(`A data file got ${rows} of its ${range.count} rows`);
        await makeFooterPlain(path);
      });
      return await use(file, (await stat(file)).size);
    } finally {
      await spool.remove();
    }
  }

  private async upload(range: RowRange, file: string, size: number, signal: AbortSignal): Promise<ContentFile> {
    const { engine, layout, staged, write } = this.parts;
    const { partitionColumns, derivations, metadata } = layout;
    const metrics = await engine.transaction(
      (session) => measureFile(session, layout, file, staged.within(range), range.count),
      signal,
    );
    const partition = partitionColumns.map(
      ({ derivation }) => range.partition[derivations.findIndex((each) => each === derivation)] ?? null,
    );
    const bytes = createReadStream(file, { highWaterMark: CHUNK_BYTES });
    try {
      const path = await write.files.addData(partitionColumns, partition, bytes, signal);
      const specId = metadata['default-spec-id'];
      return {
        content: 'data',
        path,
        format: 'PARQUET',
        specId,
        partition,
        recordCount: range.count,
        size,
        ...metrics,
      };
    } finally {
      bytes.on('error', () => undefined).destroy();
    }
  }
}
