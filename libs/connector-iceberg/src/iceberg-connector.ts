import type { ConnectorHost, LakeConnector, ScanRequest, SourceTable, Split, SplitSet } from '@thetis/connector-api';
import { ThetisError } from '@thetis/errors';
import type * as Iceberg from '@thetis/iceberg';
import type { Storage } from '@thetis/storage';
import type { Properties, Table, TableFacet, TableListing } from '@thetis/types';
import type { IcebergSettings } from './settings';

interface Opened {
  readonly library: typeof Iceberg;
  readonly catalog: Iceberg.IcebergCatalog;
  readonly scans: Iceberg.IcebergScans;
}

/** A catalog of Iceberg tables. The code that reads them loads on first use. */
export class IcebergConnector implements LakeConnector, Iceberg.IcebergWriter {
  private opening: Promise<Opened> | undefined;
  private isClosed = false;

  readonly iceberg: Iceberg.WritableCatalog = {
    listTables: async (database, signal) => (await this.catalogFor(database)).listTables(database, signal),
    loadTable: async (database, ...rest) => (await this.catalogFor(database)).loadTable(database, ...rest),
    createTable: async (database, ...rest) => (await this.catalogFor(database)).createTable(database, ...rest),
    stageTable: async (database, ...rest) => (await this.catalogFor(database)).stageTable(database, ...rest),
    commitTable: async (database, ...rest) => (await this.catalogFor(database)).commitTable(database, ...rest),
    dropTable: async (database, ...rest) => (await this.catalogFor(database)).dropTable(database, ...rest),
    createDatabase: async (database, ...rest) => (await this.catalogFor(database)).createDatabase(database, ...rest),
    dropDatabase: async (database, signal) => (await this.catalogFor(database)).dropDatabase(database, signal),
  };

  constructor(
    private readonly name: string,
    private readonly settings: IcebergSettings,
    private readonly properties: Properties,
    private readonly host: ConnectorHost,
  ) {}

  async check(signal: AbortSignal): Promise<void> {
    await (await this.catalog()).check(signal);
  }

  async listDatabases(signal: AbortSignal): Promise<string[]> {
    return (await (await this.catalog()).listDatabases(signal)).filter(this.settings.shows);
  }

  async listTables(database: string, signal: AbortSignal): Promise<TableListing[]> {
    if (!this.settings.shows(database)) return [];
    return (await this.iceberg.listTables(database, signal)).map((name) => ({ name, kind: 'table' }));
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
    if (!this.settings.shows(database)) return undefined;
    const { library, catalog } = await this.open();
    const loaded = await catalog.loadTable(database, name, signal);
    return loaded && library.sourceTableOf(loaded, [database, name], facet, this.settings);
  }

  async storageOf(table: Table, signal: AbortSignal): Promise<Storage> {
    const { library, catalog } = await this.open();
    const [database = '', name = ''] = table.sourcePath;
    return catalog.storageOf(database, name, library.pinOf(table).uuid, signal);
  }

  async splits(request: ScanRequest, _readers: number, signal: AbortSignal): Promise<SplitSet> {
    return (await this.open()).scans.splits(request, await this.storageOf(request.table, signal), signal);
  }

  async *read(split: Split, signal: AbortSignal): AsyncGenerator<Uint8Array> {
    yield* (await this.open()).scans.read(split, await this.storageOf(split.request.table, signal), signal);
  }

  async close(): Promise<void> {
    this.isClosed = true;
    (await this.opening)?.catalog.close();
  }

  private async catalog(): Promise<Iceberg.IcebergCatalog> {
    return (await this.open()).catalog;
  }

  /** A metastore finds a database in any letter case, and with spaces around it. */
  private async catalogFor(database: string): Promise<Iceberg.IcebergCatalog> {
    const { access, shows } = this.settings;
    if (shows(access.kind === 'hms' || access.kind === 'glue' ? database.trim().toLowerCase() : database))
      return this.catalog();
    throw new ThetisError(
      'unknown-database',
      `The lists of catalog '${this.name}' leave out the database '${database}'`,
    );
  }

  private async open(): Promise<Opened> {
    if (this.isClosed)
      throw new ThetisError('source-failed', `Catalog '${this.name}' was changed or dropped while the query ran`);
    return (this.opening ??= import('@thetis/iceberg').then((library) => ({
      library,
      catalog: library.openIcebergCatalog(this.name, this.settings.access, this.properties, this.host),
      scans: new library.IcebergScans(),
    })));
  }
}
