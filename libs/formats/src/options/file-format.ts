import type { Compression } from '../compression/compression';
import type { JsonOptions } from '../json/json-options';

/** The bytes that part fields or lines. */
export type Delimiter = readonly number[];

interface Stored {
  /** Without one, the first bytes tell. */
  readonly compression?: Compression | 'none';
}

interface StoredText extends Stored {
  /** Without one, the text is UTF-8, or what its byte-order mark says. */
  readonly encoding?: string;
}

export interface CsvFormat extends StoredText {
  readonly kind: 'csv';
  readonly columnSeparator: Delimiter;
  /** When it is `\n`, a `\r` at the end of a line is dropped. */
  readonly lineDelimiter: Delimiter;
  /** An ASCII byte. Without one, quotes are ordinary characters. */
  readonly enclose?: number;
  /** An ASCII byte that is not `enclose`. */
  readonly escape?: number;
  readonly trimDoubleQuotes: boolean;
  readonly emptyFieldAsNull: boolean;
  /** How many lines at the start are no rows. Blank ones count. */
  readonly skippedLines: number;
  /** The names, and then the types. */
  readonly headerRows: 0 | 1 | 2;
}

export interface JsonFormat extends StoredText {
  readonly kind: 'json';
  readonly options: JsonOptions;
  readonly lineDelimiter?: Delimiter;
}

/** A file that names and types its own columns. */
export interface ColumnarFormat extends Stored {
  readonly kind: 'parquet' | 'orc';
  /** The calendar of an ORC file that tells none. */
  readonly proleptic?: boolean;
}

export type TextFormat = CsvFormat | JsonFormat;

/** How to read a file or a message. It is plain JSON, so a job can store it. */
export type FileFormat = TextFormat | ColumnarFormat;

export const isColumnar = (format: FileFormat): format is ColumnarFormat =>
  format.kind === 'parquet' || format.kind === 'orc';
