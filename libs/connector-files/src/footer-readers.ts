import type { FileColumn } from './file-table';
import type { OpenFile } from './open-file';

export interface ParquetColumns {
  readonly columns: readonly FileColumn[];
  readonly rowCount: number;
}

/** Only the engine tells the types of Parquet. */
export interface FooterReaders {
  ofFile(open: OpenFile): Promise<ParquetColumns>;
  /** `name` is what messages call the file. */
  ofBytes(parquet: AsyncIterable<Uint8Array>, name: string): Promise<ParquetColumns>;
}
