import type * as Glue from '@aws-sdk/client-glue';
import { ThetisError } from '@thetis/errors';
import { inBatches } from '../batches';
import type { Metastore, MetastoreDatabase, MetastorePartition, MetastoreTable } from '../metastore';
import type { GlueAccess } from '../metastore-properties';
import { databaseExists, databaseNotEmpty, tableExists, unknownDatabase, unknownTable } from '../name-errors';
import { partitionName, partitionValues } from '../partition-name';
import type { GlueClient } from './glue-client';
import { changedTable, readPartition, readTable, writeTable } from './glue-shapes';

/** Glue's own limit. */
const PARTITIONS_A_CALL = 1000;
const ABSENT = { EntityNotFoundException: () => undefined };

function raise(error: Error): () => never {
  return () => {
    throw error;
  };
}

async function allPages<Page extends { NextToken?: string }>(
  fetch: (token: string | undefined) => Promise<Page | undefined>,
): Promise<Page[]> {
  const pages: Page[] = [];
  const seen = new Set<string>();
  for (let page = await fetch(undefined); page; page = await fetch(page.NextToken)) {
    pages.push(page);
    if (!page.NextToken) break;
    if (seen.has(page.NextToken)) throw new ThetisError('source-failed', 'Glue gave the same page of a listing twice');
    seen.add(page.NextToken);
  }
  return pages;
}

/** The AWS Glue Data Catalog. The SDK loads with the first call. */
export class GlueMetastore implements Metastore {
  private client?: Promise<GlueClient>;

  constructor(
    private readonly catalog: string,
    private readonly access: GlueAccess,
  ) {}

  async listDatabases(signal: AbortSignal): Promise<string[]> {
    const { catalogId: CatalogId } = this.access;
    const pages = await allPages((NextToken) =>
      this.read((glue, options) => glue.getDatabases({ CatalogId, NextToken }, options), {}, signal),
    );
    return pages.flatMap(({ DatabaseList = [] }) => DatabaseList.map(({ Name = '' }) => Name));
  }

  async getDatabase(name: string, signal: AbortSignal): Promise<MetastoreDatabase | undefined> {
    const input = { CatalogId: this.access.catalogId, Name: name.toLowerCase() };
    const found = (await this.read((glue, options) => glue.getDatabase(input, options), ABSENT, signal))?.Database;
    if (!found) return undefined;
    const { Name = name, LocationUri, Description, Parameters = {} } = found;
    return { name: Name, location: LocationUri || undefined, comment: Description, parameters: Parameters };
  }

  async listTables(database: string, signal: AbortSignal): Promise<{ name: string; isView: boolean }[]> {
    return (await this.allTables(database, signal)).map(({ name, type }) => ({
      name,
      isView: type === 'VIRTUAL_VIEW',
    }));
  }

  async getTable(database: string, name: string, signal: AbortSignal): Promise<MetastoreTable | undefined> {
    const table = await this.fetchTable(database, name, signal);
    return table && readTable(database.toLowerCase(), table);
  }

  async getTables(database: string, names: readonly string[], signal: AbortSignal): Promise<MetastoreTable[]> {
    const wanted = new Set(names.map((name) => name.toLowerCase()));
    return (await this.allTables(database, signal)).filter(({ name }) => wanted.has(name.toLowerCase()));
  }

  async listPartitionNames({ database, name, partitionKeys }: MetastoreTable, signal: AbortSignal): Promise<string[]> {
    const input = {
      ...this.within(database),
      TableName: name,
      ExcludeColumnSchema: true,
      MaxResults: PARTITIONS_A_CALL,
    };
    const pages = await allPages(async (NextToken) => {
      const page = await this.read(
        (glue, options) => glue.getPartitions({ ...input, NextToken }, options),
        ABSENT,
        signal,
      );
      if (!page) throw unknownTable(database, name);
      const names = (page.Partitions ?? []).map(({ Values = [] }) => partitionName(partitionKeys, Values));
      return { names, NextToken: page.NextToken };
    });
    return pages.flatMap(({ names }) => names);
  }

  getPartitions(table: MetastoreTable, names: readonly string[], signal: AbortSignal): Promise<MetastorePartition[]> {
    return inBatches(names, PARTITIONS_A_CALL, async (batch) => {
      const found: MetastorePartition[] = [];
      let wanted: Glue.PartitionValueList[] = batch.map((name) => ({ Values: partitionValues(name) }));
      while (wanted.length > 0) {
        const input = { ...this.within(table.database), TableName: table.name, PartitionsToGet: wanted };
        const reply = await this.read((glue, options) => glue.batchGetPartition(input, options), ABSENT, signal);
        found.push(...(reply?.Partitions ?? []).map(readPartition));
        const left = reply?.UnprocessedKeys ?? [];
        if (left.length >= wanted.length) {
          const message = `Glue gave none of ${left.length} partitions of '${table.database}.${table.name}'`;
          throw new ThetisError('source-failed', message);
        }
        wanted = left;
      }
      return found;
    });
  }

  async createDatabase({ name, location, comment, parameters }: MetastoreDatabase, signal: AbortSignal): Promise<void> {
    const DatabaseInput = {
      Name: name.toLowerCase(),
      LocationUri: location,
      Description: comment,
      Parameters: parameters,
    };
    const input = { CatalogId: this.access.catalogId, DatabaseInput };
    const meanings = { AlreadyExistsException: raise(databaseExists(name)) };
    await this.change((glue, options) => glue.createDatabase(input, options), meanings, signal);
  }

  async dropDatabase(name: string, signal: AbortSignal): Promise<void> {
    // Glue would drop its tables with it.
    if ((await this.allTables(name, signal)).length > 0) throw databaseNotEmpty(name);
    const input = { CatalogId: this.access.catalogId, Name: name.toLowerCase() };
    const meanings = { EntityNotFoundException: raise(unknownDatabase(name)) };
    await this.change((glue, options) => glue.deleteDatabase(input, options), meanings, signal);
  }

  async createTable(table: MetastoreTable, signal: AbortSignal): Promise<void> {
    const input = {
      ...this.within(table.database),
      TableInput: writeTable({ ...table, name: table.name.toLowerCase() }),
    };
    const meanings = {
      AlreadyExistsException: raise(tableExists(table.database, table.name)),
      EntityNotFoundException: raise(unknownDatabase(table.database)),
    };
    await this.change((glue, options) => glue.createTable(input, options), meanings, signal);
  }

  async dropTable(database: string, name: string, signal: AbortSignal): Promise<void> {
    const input = { ...this.within(database), Name: name.toLowerCase() };
    const meanings = { EntityNotFoundException: raise(unknownTable(database, name)) };
    await this.change((glue, options) => glue.deleteTable(input, options), meanings, signal);
  }

  readonly swapTable: Metastore['swapTable'] = async ({ database, name }, change, signal) => {
    const stored = await this.fetchTable(database, name, signal);
    if (!stored) throw unknownTable(database, name);
    const wanted = change(readTable(database.toLowerCase(), stored));
    if (!wanted) return false;
    const TableInput = changedTable(stored, wanted);
    const input = { ...this.within(database), TableInput, VersionId: stored.VersionId, SkipArchive: true };
    const meanings = {
      ConcurrentModificationException: () => false,
      EntityNotFoundException: raise(unknownTable(database, name)),
    };
    return (await this.change((glue, options) => glue.updateTable(input, options), meanings, signal)) !== false;
  };

  close(): void {
    void this.client?.then((client) => client.close()).catch(() => undefined);
  }

  private within(database: string): { CatalogId?: string; DatabaseName: string } {
    return { CatalogId: this.access.catalogId, DatabaseName: database.toLowerCase() };
  }

  private async fetchTable(database: string, name: string, signal: AbortSignal): Promise<Glue.Table | undefined> {
    const input = { ...this.within(database), Name: name.toLowerCase() };
    return (await this.read((glue, options) => glue.getTable(input, options), ABSENT, signal))?.Table;
  }

  private async allTables(database: string, signal: AbortSignal): Promise<MetastoreTable[]> {
    const pages = await allPages((NextToken) =>
      this.read((glue, options) => glue.getTables({ ...this.within(database), NextToken }, options), ABSENT, signal),
    );
    return pages.flatMap(({ TableList = [] }) => TableList.map((table) => readTable(database.toLowerCase(), table)));
  }

  private readonly read: GlueClient['read'] = async (...call) => (await this.open()).read(...call);
  private readonly change: GlueClient['change'] = async (...call) => (await this.open()).change(...call);

  private open(): Promise<GlueClient> {
    return (this.client ??= import('./glue-client').then(
      ({ GlueClient }) => new GlueClient(this.catalog, this.access),
    ));
  }
}
