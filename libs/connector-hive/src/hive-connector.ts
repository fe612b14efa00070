import type { ConnectorHost, LakeConnector, ScanRequest, SourceTable, Split, SplitSet } from '@thetis/connector-api';
import { noHistory, ThetisError } from '@thetis/errors';
import type { IcebergWriter, WritableCatalog } from '@thetis/iceberg';
import { LakeStorage } from '@thetis/lake';
import { type Metastore, openMetastore } from '@thetis/metastore';
import type { Storage } from '@thetis/storage';
import type { Properties, Table, TableFacet, TableListing } from '@thetis/types';
import { watchEvents } from './event-watch';
import { hiveSettings } from './hive-properties';
import { icebergWriterOf } from './iceberg-writer';
import type { Lake } from './scans/table-state';
import { TABLE_FORMATS, type TableFormat } from './table-formats';
import { createTextOf } from './tables/create-text';
import { describedTable } from './tables/hive-table';
import { viewOf } from './tables/hive-view';
import { withSparkColumns } from './tables/spark-schema';
import { kindOf } from './tables/table-kind';

type FormatName = keyof typeof TABLE_FORMATS;

/** The tables of a metastore, in whichever format each is. */
export class HiveConnector implements LakeConnector, IcebergWriter {
  readonly iceberg: WritableCatalog;
  private readonly lake: Lake;
  private readonly formats: Partial<Record<FormatName, Promise<TableFormat>>> = {};
  private readonly closing = new AbortController();

  constructor(
    private readonly catalog: string,
    properties: Properties,
    private readonly host: ConnectorHost,
  ) {
    const settings = hiveSettings(properties);
    const metastore = openMetastore(catalog, settings.metastore, properties);
    this.lake = { settings, metastore, storage: new LakeStorage(properties, host.settings) };
    this.iceberg = icebergWriterOf(this.lake, host);
    const { changed, warn } = host;
    if (changed && settings.events && metastore.events) {
      void watchEvents(metastore.events, settings.events, { changed, warn }, this.closing.signal);
    }
  }

  async check(signal: AbortSignal): Promise<void> {
    await this.metastore.listDatabases(signal);
    // A metastore may show its events only to some users.
    if (this.lake.settings.events) await this.metastore.events?.lastId(signal);
  }

  async listDatabases(signal: AbortSignal): Promise<string[]> {
    return (await this.metastore.listDatabases(signal)).filter((name) => this.shows(name)).sort();
  }

  async listTables(database: string, signal: AbortSignal): Promise<TableListing[]> {
    const tables = this.shows(database) ? await this.metastore.listTables(database, signal) : [];
    return tables.map(({ name, isView }) => ({ name, kind: isView ? 'view' : 'table' }));
  }

  getTable(database: string, name: string, signal: AbortSignal): Promise<SourceTable | undefined> {
    return this.getTableFacet(database, name, {}, signal);
  }

  async getTableFacet(
    database: string,
    name: string,
    facet: TableFacet,
    signal: AbortSignal,
  ): Promise<SourceTable | undefined> {
    const stored = this.shows(database, name) ? await this.metastore.getTable(database, name, signal) : undefined;
    // Under a second spelling it would be cached a second time, where no event or REFRESH would find it.
    if (stored?.name !== name || stored.database !== database) return undefined;
    const table = withSparkColumns(stored);
    const kind = kindOf(table);
    if (kind !== 'view') return (await this.format(kind)).describe(table, facet, signal);
    if (facet.version) throw noHistory(name);
    if (facet.part !== undefined) return undefined;
    const described = describedTable(table, this.lake.settings.mapsVarbinary);
    return viewOf(this.catalog, table, { ...described, createText: createTextOf(table) });
  }

  async splits(request: ScanRequest, _readers: number, signal: AbortSignal): Promise<SplitSet> {
    return (await this.formatOf(request.table)).splits(request, signal);
  }

  async *read(split: Split, signal: AbortSignal): AsyncGenerator<Uint8Array> {
    const format = await this.formatOf(split.request.table);
    if (!format.read) throw new Error(`A split of '${split.request.table.name}' has no bytes of its own`);
    yield* format.read(split, signal);
  }

  async storageOf(): Promise<Storage> {
    return this.lake.storage;
  }

  async close(): Promise<void> {
    this.closing.abort();
    this.lake.metastore.close();
    this.lake.storage.close();
  }

  private get metastore(): Metastore {
    if (!this.closing.signal.aborted) return this.lake.metastore;
    throw new ThetisError('source-failed', `Catalog '${this.catalog}' was changed or dropped while the query ran`);
  }

  /** The metastore would take other spellings of a hidden name, and fails on some. */
  private shows(database: string, table = ''): boolean {
    const isExact = database === database.trim().toLowerCase() && !(database + table).includes('\0');
    return isExact && this.lake.settings.shows(database);
  }

  private formatOf({ native }: Table): Promise<TableFormat> {
    return this.format(native?.format === 'iceberg' || native?.format === 'delta' ? native.format : 'hive');
  }

  private format(name: FormatName): Promise<TableFormat> {
    return (this.formats[name] ??= TABLE_FORMATS[name](this.lake, this.host));
  }
}
