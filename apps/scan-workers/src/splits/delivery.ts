import { PLACE_FIELDS, type ScanRequest, type Split, type SplitFormat } from '@thetis/connector-api';
import {
  type CsvFiles,
  fieldName,
  readCsv,
  readParquet,
  type Spool,
  spoolCsvFiles,
  withRowEstimate,
} from '@thetis/engine';
import { columnsOf, type Query } from '@thetis/query-tree';
import type { ScanSource } from '@thetis/sql-writer';
import { type DataType, TINYINT } from '@thetis/types';
import type { ColumnarDelivery } from '../files/columnar-files';
import { deliveredType, parseNested } from '../nested-columns';

/** All the bytes of one split, in the spool. */
export type Delivery = { readonly csv: CsvFiles } | ColumnarDelivery;

export interface Delivered {
  readonly split: Split;
  readonly delivery: Delivery;
}

const typesOf = ({ columns }: ScanRequest): DataType[] =>
  columns.length === 0 ? [TINYINT] : columns.map(({ type }) => type);

export async function receive(
  chunks: AsyncIterable<Uint8Array>,
  format: SplitFormat,
  request: ScanRequest,
  spool: Spool,
  signal: AbortSignal,
): Promise<Delivery> {
  if (format === 'parquet' || format === 'foreign-parquet') return { parquet: await spool.receive(chunks) };
  const fieldCount = typesOf(request).length + (format === 'text' ? PLACE_FIELDS : 0);
  return { csv: await spoolCsvFiles(chunks, fieldCount, spool, signal) };
}

const parquetFiles = (deliveries: readonly Delivery[]): string[] =>
  deliveries.flatMap((each) => ('parquet' in each ? each.parquet : []));

/** `from` has the request's columns in their order. */
export function sourceAt(from: string, { columns }: ScanRequest): ScanSource {
  return { from, column: (column) => fieldName(columns.findIndex(({ name }) => name === column.name)) };
}

/** Where the engine finds the rows that a connector delivered. */
export function sourceOfRows(request: ScanRequest, deliveries: readonly Delivery[]): ScanSource {
  const types = typesOf(request);
  const csv = deliveries.flatMap((each) => ('csv' in each ? each.csv : []));
  const files = parquetFiles(deliveries);
  const fromCsv = (): string => parseNested(withRowEstimate(readCsv(csv, types.map(deliveredType))), request);
  const fromParquet = (): string =>
    csv.length === 0
      ? readParquet(files, types)
      : `(SELECT * FROM ${fromCsv()} UNION ALL SELECT * FROM ${readParquet(files, types)})`;
  return sourceAt(files.length === 0 ? fromCsv() : fromParquet(), request);
}

/** Where it finds the rows that `step` made of at least one split. */
export function sourceOfStep(step: Query, deliveries: readonly Delivery[]): ScanSource {
  const columns = columnsOf(step);
  return {
    from: readParquet(
      parquetFiles(deliveries),
      columns.map(({ type }) => type),
    ),
    column: (column) => fieldName(columns.findIndex(({ id }) => id === column.id)),
    stepped: true,
  };
}
