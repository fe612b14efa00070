import { Readable } from 'node:stream';
import type { ConnectorHost } from '@thetis/connector-api';
import { messageOf, OutcomeUnknown, ThetisError, unsupported } from '@thetis/errors';
import { readWhole } from '@thetis/lake';
import { databaseExists, databaseNotEmpty, tableExists, unknownDatabase, unknownTable } from '@thetis/metastore';
import { escapeGlob, type Storage } from '@thetis/storage';
import type { Properties } from '@thetis/types';
import { readTableMetadata } from '../metadata/metadata-file';
import type { TableMetadata } from '../metadata/table-metadata';
import { applyCommit } from '../write/apply-commit';
import { newTableMetadata } from '../write/new-metadata';
import { CommitConflict, type TableCommit, type TableCreation } from '../write/table-commit';
import type { OpenTable, StagedTable } from '../write/writable-catalog';
import type { IcebergCatalog } from './iceberg-catalog';
import { folderIn, isFolderName, metadataFileOf, ownsItsData, purgeTable } from './table-files';

const VERSION_FILE = /\/v(\d+)(\.gz)?\.metadata\.json(\.gz)?$/;
const LISTINGS_AT_ONCE = 8;

interface Version {
  readonly number: number;
  readonly location: string;
}

/** The same for the ways in which writers spell one folder. */
const spelling = (location: string): string =>
  location
    .replace(/^s3[an]:/, 's3:')
    .replace(/^file:\/+/, '/')
    .replace(/\/+$/, '');

/** A folder for each database, and one in that for each table. A commit is the making of the next version's file. */
export class HadoopCatalog implements IcebergCatalog {
  constructor(
    private readonly warehouse: string,
    private readonly storage: Storage,
    private readonly host: Pick<ConnectorHost, 'warn'>,
  ) {}

  async check(signal: AbortSignal): Promise<void> {
    await this.listDatabases(signal);
  }

  async listDatabases(signal: AbortSignal): Promise<string[]> {
    const { folders } = await this.storage.listFolder(this.warehouse, signal);
    return folders.filter((name) => !name.startsWith('.'));
  }

  async listTables(database: string, signal: AbortSignal): Promise<string[]> {
    const { folders } = await this.storage.listFolder(folderIn(this.warehouse, database), signal);
    const tables: string[] = [];
    const names = folders.values();
    const lane = async (): Promise<void> => {
      for (const name of names) if ((await this.versionsOf(database, name, signal)).length > 0) tables.push(name);
    };
    await Promise.all(Array.from({ length: LISTINGS_AT_ONCE }, lane));
    return tables.sort();
  }

  async loadTable(database: string, name: string, signal: AbortSignal): Promise<OpenTable | undefined> {
    const latest = (await this.versionsOf(database, name, signal)).at(-1);
    return latest && this.load(latest, signal);
  }

  async storageOf(): Promise<Storage> {
    return this.storage;
  }

  async stageTable(database: string, creation: TableCreation, signal: AbortSignal): Promise<StagedTable> {
    const location = this.folderOf(database, creation.name);
    if ((creation.location?.replace(/\/+$/, '') ?? location) !== location) {
      throw unsupported("A table's own location in a hadoop catalog");
    }
    if (!(await this.listDatabases(signal)).includes(database)) throw unknownDatabase(database);
    if ((await this.versionsOf(database, creation.name, signal)).length > 0) throw tableExists(database, creation.name);
    return { metadata: newTableMetadata(creation, location), storage: this.storage };
  }

  async createTable(database: string, creation: TableCreation, signal: AbortSignal): Promise<void> {
    const { metadata } = await this.stageTable(database, creation, signal);
    if (!(await this.publish(metadata.location, 1, metadata, signal))) throw tableExists(database, creation.name);
  }

  async commitTable(database: string, name: string, commit: TableCommit, signal: AbortSignal): Promise<void> {
    const latest = (await this.versionsOf(database, name, signal)).at(-1);
    const metadata = applyCommit(latest && (await this.load(latest, signal)), commit);
    const isFirst = await this.publish(this.folderOf(database, name), (latest?.number ?? 0) + 1, metadata, signal);
    if (!isFirst) throw new CommitConflict('Another writer committed to the table first');
  }

  async dropTable(database: string, name: string, signal: AbortSignal): Promise<void> {
    const versions = await this.versionsOf(database, name, signal);
    const latest = versions.at(-1);
    if (!latest) throw unknownTable(database, name);
    const table = await this.load(latest, signal);
    // The newest goes last, so that the table never falls back to an older state.
    for (const { location } of versions) await this.storage.delete(location, signal);
    const folder = this.folderOf(database, name);
    try {
      // The metadata of a folder that was copied here still names the files of the original.
      if (spelling(table.metadata.location) === spelling(folder)) await purgeTable(this.storage, table, signal);
      for (const own of ownsItsData(table.metadata) ? ['data', 'metadata'] : ['metadata'])
        await this.storage.deleteFolder(`${folder}/${own}`, signal);
      if (!(await this.holdsFiles(folder, signal))) await this.storage.deleteFolder(folder, signal);
    } catch (error) {
      this.host.warn(error, 'Some files of a dropped Iceberg table remain');
    }
  }

  async createDatabase(name: string, properties: Properties, signal: AbortSignal): Promise<void> {
    const [property] = Object.keys(properties);
    if (property !== undefined) throw unsupported(`A database's property in a hadoop catalog ('${property}')`);
    if (name.startsWith('.')) throw new ThetisError('invalid-argument', `A folder '${name}' would be hidden`);
    if ((await this.listDatabases(signal)).includes(name)) throw databaseExists(name);
    await this.storage.makeFolder(folderIn(this.warehouse, name), signal);
  }

  async dropDatabase(name: string, signal: AbortSignal): Promise<void> {
    if (!(await this.listDatabases(signal)).includes(name)) throw unknownDatabase(name);
    const folder = folderIn(this.warehouse, name);
    if (await this.holdsFiles(folder, signal)) throw databaseNotEmpty(name);
    await this.storage.deleteFolder(folder, signal);
  }

  close(): void {
    this.storage.close();
  }

  private folderOf(database: string, name: string): string {
    return folderIn(folderIn(this.warehouse, database), name);
  }

  /** Oldest first. The hint beside them may lag, so it is not read. */
  private async versionsOf(database: string, name: string, signal: AbortSignal): Promise<Version[]> {
    if (!isFolderName(database) || !isFolderName(name)) return [];
    const files = await this.storage.list(`${escapeGlob(this.folderOf(database, name))}/metadata/v*`, signal);
    return files
      .map(({ location }) => ({ location, number: Number(VERSION_FILE.exec(location)?.[1]) }))
      .filter(({ number }) => !Number.isNaN(number))
      .sort((a, b) => a.number - b.number);
  }

  private async load({ location }: Version, signal: AbortSignal): Promise<OpenTable> {
    const metadata = await readTableMetadata(this.storage, location, signal);
    return { metadataLocation: location, metadata, storage: this.storage };
  }

  /** False if another writer has made that version. */
  private async publish(
    folder: string,
    number: number,
    metadata: TableMetadata,
    signal: AbortSignal,
  ): Promise<boolean> {
    const { suffix, bytes } = metadataFileOf(metadata);
    const location = `${folder}/metadata/v${number}${suffix}`;
    signal.throwIfAborted();
    try {
      // A request that the storage's client sent twice finds its own file there.
      const isMade = await this.storage.create(location, bytes, signal);
      if (!isMade && !(await readWhole(this.storage, location, signal))?.equals(bytes)) return false;
    } catch (error) {
      throw new OutcomeUnknown(messageOf(error));
    }
    await this.storage
      .write(`${folder}/metadata/version-hint.text`, Readable.from([Buffer.from(String(number))]), signal)
      .catch((error: unknown) => this.host.warn(error, "An Iceberg table's version hint was not written"));
    return true;
  }

  private async holdsFiles(folder: string, signal: AbortSignal): Promise<boolean> {
    const { files, folders } = await this.storage.listFolder(folder, signal);
    if (files.length > 0) return true;
    for (const name of folders) if (await this.holdsFiles(`${folder}/${name}`, signal)) return true;
    return false;
  }
}
