import type { Storage } from '@thetis/storage';
import type { Properties, Table, TableFacet, TableListing } from '@thetis/types';
import type { ConnectorHost } from './host';
import type { Pushdown, ScanRequest } from './pushdown';
import type { Split, SplitSet } from './split';

/** A table as its source describes it. The catalog service adds the names that Thetis knows it by. */
export type SourceTable = Omit<Table, 'catalog' | 'database' | 'name' | 'connector'>;

export interface SourceMetadata {
  listDatabases(signal: AbortSignal): Promise<string[]>;
  listTables(database: string, signal: AbortSignal): Promise<TableListing[]>;
  getTable(database: string, name: string, signal: AbortSignal): Promise<SourceTable | undefined>;
  /** An earlier version of a table, or a table of facts about it. It is not cached. */
  getTableFacet?(
    database: string,
    name: string,
    facet: TableFacet,
    signal: AbortSignal,
  ): Promise<SourceTable | undefined>;
}

/** An aborted signal stops the work at the source, and the call throws its reason. */
interface SplitCutter {
  /** `readers` is the number of workers that will share them. Splits that were cut for one are never declined. */
  splits(request: ScanRequest, readers: number, signal: AbortSignal): Promise<SplitSet>;
}

/** A source that delivers the bytes of its splits. */
export interface SplitSource extends SplitCutter {
  /**
   * The split's bytes, in chunks that may end anywhere. Throws unless every row was delivered. Ending the iteration early
   * stops the work at the source. If the table's columns are no longer those of the request, it throws `table-changed`
   * before any row.
   */
  read(split: Split, signal: AbortSignal): AsyncIterable<Uint8Array>;
}

/** A source whose splits name files, which the worker reads. It has `read` if some scans have splits of another format. */
export interface LakeSource extends SplitCutter, Partial<Pick<SplitSource, 'read'>> {
  /**
   * Reaches the table's data and delete files. It is asked for each scan, on each worker that reads a part of it, so it
   * should answer from memory. The storage stays the connector's to close.
   */
  storageOf(table: Table, signal: AbortSignal): Promise<Storage>;
}

export const isLakeSource = (source: SplitSource | LakeSource): source is LakeSource => 'storageOf' in source;

/** An open catalog, with its pool. */
export interface OpenCatalog extends SourceMetadata {
  /** Resolves once the source has accepted the credentials and answered. */
  check(signal: AbortSignal): Promise<void>;
  /** Takes no new work, and closes each connection when its work ends. */
  close(): Promise<void>;
}

export interface Connector extends OpenCatalog, SplitSource {}

export interface LakeConnector extends OpenCatalog, LakeSource {}

/** What the shared connector suite holds a connector to. */
export type Capability = 'filter-pushdown' | 'limit-pushdown' | 'cancellation' | 'row-estimates';

/** A kind of source. Its driver loads on first use. */
export interface ConnectorType {
  /** Stands in `Table.connector`. */
  readonly name: string;
  readonly capabilities: readonly Capability[];
  readonly pushdown: Pushdown;
  /** Whether a catalog with these properties is of this kind. */
  serves(properties: Properties): boolean;
  /** Throws, by name, for a property that is missing, malformed, or would be ignored though it matters. */
  validate(properties: Properties): void;
  /** The properties as they may be shown: every secret masked, also one inside a URL. */
  mask(properties: Properties): Properties;
  /** `catalog` is the name to use in error messages. No connection is made until one is needed. */
  open(catalog: string, properties: Properties, host: ConnectorHost): Connector | LakeConnector;
}
