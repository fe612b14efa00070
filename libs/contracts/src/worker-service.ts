import type { ScanRequest, Split, SplitSet } from '@thetis/connector-api';
import type { FileCall, FileListing } from '@thetis/connector-files';
import type { FilePiece, ParquetOutput, RowBatch, TextRow } from '@thetis/formats';
import type { Query } from '@thetis/query-tree';
import type { Table } from '@thetis/types';
import type { CallContext, Streams } from './call';

export const WORKER_SERVICE = 'worker';

export interface Plan {
  readonly query: Query;
  /** An offset (`+08:00`) or an IANA name. */
  readonly timeZone: string;
  /** Nested values come as text that converts back to them, and not as a client reads them. */
  readonly exactText?: boolean;
  readonly bypassesCache?: true;
}

/** One split of a scan, and what to make of its rows where they are read. */
export interface SplitTask {
  readonly split: Split;
  /** The catalog as it was when the scan was cut. A worker that finds it otherwise declines the split. */
  readonly catalogVersion: string;
  /** A query whose one scan stands for the split's rows. */
  readonly step?: Query;
}

/** Bytes; or, at the end, why they do not count and the coordinator must read the whole scan itself. */
export type SplitPiece = Uint8Array | { readonly declined: string };

export interface ParquetRequest {
  readonly plan: Plan;
  /** Of the columns. No two are alike. */
  readonly names: readonly string[];
  readonly format: ParquetOutput;
}

/** What a scan of a lake would read. */
export interface ScanMeasures extends Pick<SplitSet, 'partitions'> {
  readonly files: number;
  readonly bytes: number;
  /** Files of deletes, and deletion vectors. */
  readonly deletes: number;
}

export interface Coordinator {
  /** Work starts with the first read, goes at the reader's pace, and ends with the iteration. A failure throws. */
  execute(plan: Plan, context: CallContext): AsyncIterable<RowBatch>;
  /** The same rows as one Parquet file or more, which are whole in the worker's spool before they are sent. */
  exportParquet(request: ParquetRequest, context: CallContext): AsyncIterable<FilePiece>;
}

/** Served by `scan-workers`. */
export interface WorkerService extends Coordinator {
  /** The connector's bytes untouched or, with a step, one Parquet file of the step's rows. It has no effect. */
  readSplit(task: SplitTask, context: CallContext): AsyncIterable<SplitPiece>;
  /** The files that a table function names, and their columns. */
  listFiles(call: FileCall, context: CallContext): Promise<FileListing>;
  measureScan(request: ScanRequest, context: CallContext): Promise<ScanMeasures>;
}

export const WORKER_STREAMS: Streams<WorkerService> = { execute: 'reply', exportParquet: 'reply', readSplit: 'reply' };

/** The connector of `information_schema` and of the metadata table functions, whose rows the gateway knows. */
export const SYSTEM = 'system';

/** A table whose rows travel in the plan. Each row has a cell for each of `columns`. */
export interface SuppliedTable extends Table {
  readonly rows: readonly TextRow[];
}

export const isSupplied = (table: Table): table is SuppliedTable => 'rows' in table;
