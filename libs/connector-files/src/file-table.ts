import type { FileFormat } from '@thetis/formats';
import type { StorageSpec, StoredFile } from '@thetis/storage';
import type { DataType, Table } from '@thetis/types';

/** The connector of `s3()`, `hdfs()` and `local()`. */
export const FILES = 'files';

export interface FileColumn {
  /** In lower case. */
  readonly name: string;
  readonly type: DataType;
}

/** How text becomes a value of a declared type. */
export interface TextReading {
  /** Whether text that is no such value fails the statement. If not, it is NULL. */
  readonly strict: boolean;
  readonly dateOrder?: 'ymd' | 'dmy' | 'mdy';
  readonly decimalSeparator?: '.' | ',';
}

/** What a call of a file function asks for. It is plain JSON with secrets in it, so it is never stored or shown. */
export interface FileCall extends TextReading {
  readonly storage: StorageSpec;
  readonly pattern: string;
  readonly format: FileFormat;
  /** From `csv_schema`. Without them, the files tell their columns. */
  readonly declared?: readonly FileColumn[];
  /** The columns whose values stand in the names of folders. */
  readonly pathKeys: readonly string[];
  /** The id of the only worker that has the files. */
  readonly worker?: number;
  /** The session has turned the file cache off. */
  readonly bypassesCache?: true;
}

export interface ListedFile extends StoredFile {
  /** Known for a Parquet or ORC file whose footer was read. */
  readonly rowCount?: number;
}

export interface FileListing {
  /** None is empty. */
  readonly files: readonly ListedFile[];
  /** Those in the files, and so not the path's. */
  readonly columns: readonly FileColumn[];
  readonly warnings: readonly string[];
}

/** Its columns are those of the listing, and then the path's. */
export interface FileTable extends Table {
  readonly call: FileCall;
  readonly files: readonly ListedFile[];
}

export const isFileTable = (table: Table): table is FileTable => table.connector === FILES;
