import type { ConnectorHost, LakeConnector, ScanRequest, SourceTable, Split, SplitSet } from '@thetis/connector-api';
import type * as Iceberg from '@thetis/iceberg';
import type { Storage } from '@thetis/storage';
import type { Properties, Table, TableFacet, TableListing } from '@thetis/types';

interface Opened {
  readonly library: typeof Iceberg;
  readonly catalog: Iceberg.IcebergCatalog;
  readonly scans: Iceberg.IcebergScans;
}

/** A catalog of Iceberg tables. The code that reads them loads on first use. */
export class IcebergConnector implements LakeConnector, Iceberg.IcebergWriter {
  private opening: Promise<Opened> | undefined;

  readonly iceberg: Iceberg.WritableCatalog = {
    listTables: async (...given) => (await this.catalog()).listTables(...given),
    loadTable: async (...given) => (await this.catalog()).loadTable(...given),
    createTable: async (...given) => (await this.catalog()).createTable(...given),
    stageTable: async (...given) => (await this.catalog()).stageTable(...given),
    commitTable: async (...given) => (await this.catalog()).commitTable(...given),
    dropTable: async (...given) => (await this.catalog()).dropTable(...given),
    createDatabase: async (...given) => (await this.catalog()).createDatabase(...given),
    dropDatabase: async (...given) => (await this.catalog()).dropDatabase(...given),
  };

  constructor(
    private readonly name: string,
    private readonly access: Iceberg.CatalogAccess,
    private readonly properties: Properties,
    private readonly host: ConnectorHost,
  ) {}

  async check(signal: AbortSignal): Promise<void> {
    await (await this.catalog()).check(signal);
  }

  async listDatabases(signal: AbortSignal): Promise<string[]> {
    return (await this.catalog()).listDatabases(signal);
  }

  async listTables(database: string, signal: AbortSignal): Promise<TableListing[]> {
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
    const { library, catalog } = await this.open();
    const loaded = await catalog.loadTable(database, name, signal);
    return loaded && library.sourceTableOf(loaded, [database, name], facet);
  }

  async storageOf({ sourcePath: [database = '', name = ''] }: Table, signal: AbortSignal): Promise<Storage> {
    return (await this.catalog()).storageOf(database, name, signal);
  }

  async splits(request: ScanRequest, _readers: number, signal: AbortSignal): Promise<SplitSet> {
    return (await this.open()).scans.splits(request, await this.storageOf(request.table, signal), signal);
  }

  async *read(split: Split, signal: AbortSignal): AsyncGenerator<Uint8Array> {
    yield* (await this.open()).scans.read(split, await this.storageOf(split.request.table, signal), signal);
  }

  async close(): Promise<void> {
    (await this.opening)?.catalog.close();
  }

  private async catalog(): Promise<Iceberg.IcebergCatalog> {
    return (await this.open()).catalog;
  }

  private open(): Promise<Opened> {
    return (this.opening ??= import('@thetis/iceberg').then((library) => ({
      library,
      catalog: library.openIcebergCatalog(this.name, this.access, this.properties, this.host),
      scans: new library.IcebergScans(),
    })));
  }
}
