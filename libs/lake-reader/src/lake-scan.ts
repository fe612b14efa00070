import { setImmediate } from 'node:timers/promises';
import type { ScanRequest } from '@thetis/connector-api';
import { type Engine, fieldName, markedFiles, type Spool, storedName } from '@thetis/engine';
import type { LeaseSource, ObjectStorage } from '@thetis/file-cache';
import { DUCKDB, writeExpression } from '@thetis/sql-writer';
import { formatTableName } from '@thetis/types';
import { type FileOpener, fileOpener } from './file-opener';
import { lotRows, rowsOfAll } from './lot-rows';
import { type Lot, Survey, type TableFile } from './survey';

/** Their footers are in use together. */
const FILES_AT_ONCE = 256;
/** What one scan may take of the spool's free room, for files that the cache cannot hold. */
const SPOOL_SHARE = 1 / 4;

export interface ScanParts {
  readonly engine: Engine;
  readonly cache: LeaseSource;
  readonly storage: ObjectStorage;
  /** The files that the scan gives stay until it is removed. */
  readonly spool: Spool;
  readonly signal: AbortSignal;
}

interface Passed {
  readonly path: string;
  readonly rowCount: number;
}

const costOf = (lots: readonly Lot[]): number => lots.reduce((sum, { cost }) => sum + cost, 0);

/** One reading of a table's files on this worker. Each subquery that it gives has the request's columns, named by `fieldName`. */
export class LakeScan {
  private readonly survey: Survey;

  constructor(
    private readonly request: ScanRequest,
    private readonly files: readonly TableFile[],
    private readonly parts: ScanParts,
  ) {
    this.survey = new Survey(request);
  }

  /** What must be read, in one batch if the cache has room for all of it. */
  async batches(): Promise<Lot[][]> {
    const lots: Lot[] = [];
    for await (const wave of this.waves(FILES_AT_ONCE)) for (const lot of wave) lots.push(lot);
    const room = await this.room();
    return costOf(lots) <= room ? [lots] : [...inBatches(lots, room / 2)];
  }

  /** The rows of some lots, straight from the cache. */
  rows(lots: readonly Lot[]): Promise<string> {
    return lotRows(lots, this.request, this.opener(this.parts.spool));
  }

  /** Has each batch in the cache only while `use` reads it. */
  async inTurn<Result>(batches: readonly Lot[][], use: (from: string) => Promise<Result>): Promise<Result[]> {
    const results: Result[] = [];
    for (const lots of batches) {
      results.push(await this.briefly(async (opener) => use(await lotRows(lots, this.request, opener))));
    }
    return results;
  }

  /** The rows of the batches that pass the request's filters, by way of the spool. */
  async passing(batches: readonly Lot[][]): Promise<string> {
    return this.rowsPassed(await this.inTurn(batches, (from) => this.spoolPassing(from)));
  }

  /** At least `limit` of the rows that pass the filters, if there are so many. Files are opened a few more each time. */
  async first(limit: number): Promise<string> {
    const counted: Lot[] = [];
    const passed: Passed[] = [];
    let [lacking, size] = [limit, 1];
    const room = await this.room();
    for await (const wave of this.waves(1)) {
      for (let at = 0; at < wave.length && lacking > 0;) {
        const lot = wave[at];
        if (
          lot?.rowCount !== undefined &&
          lot.of.file.deletes.length === 0 &&
          this.request.pushed.filters.length === 0
        ) {
          counted.push(lot);
          lacking -= lot.rowCount;
          at++;
          continue;
        }
        const [batch = []] = inBatches(wave.slice(at, at + size), room / 2);
        for (const rows of await this.inTurn([batch], (from) => this.spoolPassing(from, lacking))) {
          passed.push(rows);
          lacking -= rows.rowCount;
        }
        at += batch.length;
        size *= 2;
      }
      if (lacking <= 0) break;
    }
    return rowsOfAll([`FROM ${await this.rows(counted)}`, `FROM ${this.rowsPassed(passed)}`], this.request);
  }

  private async *waves(first: number): AsyncGenerator<Lot[]> {
    for (let [at, size] = [0, first]; at < this.files.length; at += size, size = Math.min(4 * size, FILES_AT_ONCE)) {
      // Footers that are kept come with no I/O, so nothing else would let other statements in.
      if (size === FILES_AT_ONCE && at > 0) await setImmediate();
      const files = this.files.slice(at, at + size);
      yield await this.briefly((opener) => this.survey.lotsOf(files, opener));
    }
  }

  private async room(): Promise<number> {
    const { cache, spool, signal } = this.parts;
    const lease = cache.lease({ signal, enabled: !this.request.bypassesCache });
    const room = Math.max(lease.room, SPOOL_SHARE * spool.room());
    await lease.release();
    return room;
  }

  private opener(spool: Spool): FileOpener {
    const { cache, storage, signal } = this.parts;
    return fileOpener(cache.lease({ signal, enabled: !this.request.bypassesCache }), storage, spool, signal);
  }

  private async briefly<Result>(use: (opener: FileOpener) => Promise<Result>): Promise<Result> {
    const spool = this.parts.spool.nested();
    try {
      return await use(this.opener(spool));
    } finally {
      await spool.remove();
    }
  }

  private async spoolPassing(from: string, limit?: number): Promise<Passed> {
    const { engine, spool, signal } = this.parts;
    const { columns, pushed } = this.request;
    const conditions = pushed.filters.map((filter) =>
      writeExpression(filter, DUCKDB, ({ name }) => fieldName(columns.findIndex((column) => column.name === name))),
    );
    const query = `FROM ${from} WHERE ${conditions.join(' AND ') || 'TRUE'}${limit ? ` LIMIT ${String(limit)}` : ''}`;
    let rowCount = 0;
    const path = await spool.fill(async (file) => {
      const copy = `COPY (${query}) TO ${DUCKDB.string(file)} (FORMAT parquet, USE_TMP_FILE false, WRITE_BLOOM_FILTER false)`;
      rowCount = await engine.transaction((session) => session.run(copy), signal);
    });
    return { path, rowCount };
  }

  private rowsPassed(all: readonly Passed[]): string {
    const { columns, table } = this.request;
    const files = all
      .filter(({ rowCount }) => rowCount > 0)
      .map(({ path }) => ({ path, name: formatTableName(table) }));
    const rowCount = all.reduce((sum, passed) => sum + passed.rowCount, 0);
    const items =
      columns.map((_, index) => `${storedName(index)} AS ${fieldName(index)}`).join(', ') || `1 AS ${fieldName(0)}`;
    const selects = files.length > 0 ? [`SELECT ${items} FROM ${markedFiles(files, columns.length, rowCount)}`] : [];
    return rowsOfAll(selects, this.request);
  }
}

/** A batch costs at most `budget`, unless it is one lot. */
function* inBatches(lots: readonly Lot[], budget: number): Generator<Lot[]> {
  let batch: Lot[] = [];
  let cost = 0;
  for (const lot of lots) {
    if (batch.length > 0 && cost + lot.cost > budget) {
      yield batch;
      [batch, cost] = [[], 0];
    }
    batch.push(lot);
    cost += lot.cost;
  }
  if (batch.length > 0) yield batch;
}
