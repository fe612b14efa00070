import { randomUUID } from 'node:crypto';
import { Readable } from 'node:stream';
import type { ConnectorHost } from '@thetis/connector-api';
import { hasCode, OutcomeUnknown, ThetisError, unsupported } from '@thetis/errors';
import { type Metastore, tableExists, unknownDatabase, unknownTable } from '@thetis/metastore';
import type { Storage } from '@thetis/storage';
import type { Properties } from '@thetis/types';
import { readTableMetadata } from '../metadata/metadata-file';
import type { LoadedTable, TableMetadata } from '../metadata/table-metadata';
import { applyCommit } from '../write/apply-commit';
import { newTableMetadata } from '../write/new-metadata';
import { CommitConflict, type TableCommit, type TableCreation } from '../write/table-commit';
import type { OpenTable, StagedTable } from '../write/writable-catalog';
import { type IcebergCatalog, refusedView } from './iceberg-catalog';
import { changedRecord, isIcebergRecord, METADATA_LOCATION, newRecord } from './metastore-record';
import { folderIn, metadataFileOf, purgeTable } from './table-files';

const CLEAN_UP_MS = 2000;

/** A Hive Metastore or Glue, which holds the location of each table's newest metadata file. */
export class MetastoreCatalog implements IcebergCatalog {
  constructor(
    private readonly metastore: Metastore,
    private readonly storage: Storage,
    private readonly host: Pick<ConnectorHost, 'warn'>,
    private readonly warehouse?: string,
  ) {}

  async check(signal: AbortSignal): Promise<void> {
    await this.listDatabases(signal);
  }

  listDatabases(signal: AbortSignal): Promise<string[]> {
    return this.metastore.listDatabases(signal);
  }

  async listTables(database: string, signal: AbortSignal): Promise<string[]> {
    const names = (await this.metastore.listTables(database, signal)).flatMap(({ name, isView }) =>
      isView ? [] : name,
    );
    const records = await this.metastore.getTables(database, names, signal);
    return records
      .filter(isIcebergRecord)
      .map(({ name }) => name)
      .sort();
  }

  async loadTable(database: string, name: string, signal: AbortSignal): Promise<OpenTable | undefined> {
    const record = await this.metastore.getTable(database, name, signal);
    // A metastore trims the names that it is given.
    if (record?.name.toLowerCase() !== name.toLowerCase()) return undefined;
    if (record.parameters['table_type']?.toLowerCase() === 'iceberg-view') throw refusedView(database, name);
    const metadataLocation = record.parameters[METADATA_LOCATION];
    if (!isIcebergRecord(record) || metadataLocation === undefined) {
      throw unsupported(`Using '${database}.${name}' as an Iceberg table, which it is not,`);
    }
    const metadata = await readTableMetadata(this.storage, metadataLocation, signal);
    return { metadataLocation, metadata, storage: this.storage };
  }

  async storageOf(): Promise<Storage> {
    return this.storage;
  }

  async stageTable(database: string, creation: TableCreation, signal: AbortSignal): Promise<StagedTable> {
    const home = await this.metastore.getDatabase(database, signal);
    if (!home) throw unknownDatabase(database);
    if (await this.metastore.getTable(database, creation.name, signal)) throw tableExists(database, creation.name);
    const parent = home.location === undefined || home.location === '' ? this.folderOf(database) : home.location;
    const location = creation.location ?? (parent && folderIn(parent, creation.name));
    if (location === undefined) {
      const advice = "give the table the property 'location', or the catalog 'warehouse'";
      throw new ThetisError('invalid-argument', `Database '${database}' has no location: ${advice}`);
    }
    return { metadata: newTableMetadata(creation, location), storage: this.storage };
  }

  async createTable(database: string, creation: TableCreation, signal: AbortSignal): Promise<void> {
    const { metadata } = await this.stageTable(database, creation, signal);
    await this.publish(metadata, undefined, signal, (table) =>
      this.metastore.createTable(newRecord(database, creation.name, table), signal),
    );
  }

  async commitTable(database: string, name: string, commit: TableCommit, signal: AbortSignal): Promise<void> {
    const base = await this.loadTable(database, name, signal);
    await this.publish(applyCommit(base, commit), base, signal, async (table) => {
      if (!base) return this.metastore.createTable(newRecord(database, name, table), signal);
      const isSwapped = await this.metastore.swapTable(
        { database, name, guard: METADATA_LOCATION },
        (record) =>
          record.parameters[METADATA_LOCATION] === base.metadataLocation ? changedRecord(record, table) : undefined,
        signal,
      );
      if (!isSwapped) throw new CommitConflict('Another writer committed to the table first');
    });
  }

  async dropTable(database: string, name: string, signal: AbortSignal): Promise<void> {
    const table = await this.loadTable(database, name, signal).catch((error: unknown) => {
      // A table whose metadata is lost can still be dropped.
      if (hasCode(error, 'table-changed')) return 'lost' as const;
      throw error;
    });
    if (!table) throw unknownTable(database, name);
    await this.metastore.dropTable(database, name, signal);
    if (table === 'lost') return;
    await purgeTable(this.storage, table, signal).catch((error: unknown) =>
      this.host.warn(error, 'Some files of a dropped Iceberg table remain'),
    );
  }

  async createDatabase(name: string, properties: Properties, signal: AbortSignal): Promise<void> {
    const { location = this.folderOf(name), comment, ...parameters } = properties;
    await this.metastore.createDatabase({ name, location, comment, parameters }, signal);
  }

  dropDatabase(name: string, signal: AbortSignal): Promise<void> {
    return this.metastore.dropDatabase(name, signal);
  }

  close(): void {
    this.metastore.close();
    this.storage.close();
  }

  private folderOf(database: string): string | undefined {
    return this.warehouse && folderIn(this.warehouse, `${database}.db`);
  }

  /** Writes the next metadata file, and removes it again if `record` has surely failed. */
  private async publish(
    metadata: TableMetadata,
    base: LoadedTable | undefined,
    signal: AbortSignal,
    record: (table: LoadedTable) => Promise<void>,
  ): Promise<void> {
    const version = Number(/\/(\d+)-[^/]*$/.exec(base?.metadataLocation ?? '')?.[1] ?? -1) + 1;
    const folder = metadata.properties['write.metadata.path'] ?? folderIn(metadata.location, 'metadata');
    const { suffix, bytes } = metadataFileOf(metadata);
    const metadataLocation = folderIn(folder, `${String(version).padStart(5, '0')}-${randomUUID()}${suffix}`);
    await this.storage.write(metadataLocation, Readable.from([bytes]), signal);
    try {
      await record({ metadataLocation, metadata });
    } catch (error) {
      if (!(error instanceof OutcomeUnknown)) {
        await this.storage.delete(metadataLocation, AbortSignal.timeout(CLEAN_UP_MS)).catch(() => undefined);
      }
      throw error;
    }
  }
}
