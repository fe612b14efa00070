import type { SourceMetadata, SourceTable } from '@thetis/connector-api';
import type { CallContext } from '@thetis/contracts';
import { noHistory, unknownName } from '@thetis/errors';
import type { Table, TableListing, TableVersion } from '@thetis/types';
import type { CatalogMetadata } from './catalog-metadata';
import { MetadataCache } from './metadata-cache';

const MAX_CACHED_LISTINGS = 1000;
const MAX_CACHED_TABLES = 10_000;

/** A source's metadata behind a cache. A name is called unknown only after the source itself has been asked. */
export class ExternalMetadata implements CatalogMetadata {
  private readonly databases: MetadataCache<string[]>;
  private readonly listings: MetadataCache<TableListing[]>;
  private readonly tables: MetadataCache<SourceTable | undefined>;

  constructor(
    private readonly origin: Pick<Table, 'catalog' | 'connector'>,
    private readonly source: SourceMetadata,
    cacheSeconds: number,
  ) {
    this.databases = new MetadataCache(cacheSeconds * 1000, 1);
    this.listings = new MetadataCache(cacheSeconds * 1000, MAX_CACHED_LISTINGS);
    this.tables = new MetadataCache(cacheSeconds * 1000, MAX_CACHED_TABLES);
  }

  listDatabases({ signal }: CallContext): Promise<string[]> {
    return this.databases.get([], signal, (shared) => this.source.listDatabases(shared));
  }

  async listTables(database: string, context: CallContext): Promise<TableListing[]> {
    await this.requireDatabase(database, context);
    return this.listings.get([database], context.signal, (shared) => this.source.listTables(database, shared));
  }

  async getTable(database: string, name: string, context: CallContext): Promise<Table> {
    await this.requireDatabase(database, context);
    const table =
      (await this.partNamed(database, name, undefined, context)) ??
      (await this.tables.get([database, name], context.signal, (shared) => {
        // The table may be newer than the listing, which must not go on denying it.
        this.listings.forget([database]);
        return this.source.getTable(database, name, shared);
      }));
    return this.named(table, database, name, context);
  }

  /** Never cached: a branch moves, and a snapshot may be newer than the cache. */
  async getVersion(database: string, name: string, version: TableVersion, context: CallContext): Promise<Table> {
    if (!this.source.getTableFacet) throw noHistory(name);
    await this.requireDatabase(database, context);
    const table =
      (await this.partNamed(database, name, version, context)) ??
      (await this.source.getTableFacet(database, name, { version }, context.signal));
    return { ...(await this.named(table, database, name, context)), asOf: version };
  }

  /** `t$snapshots` and the like. */
  private async partNamed(
    database: string,
    name: string,
    version: TableVersion | undefined,
    { signal }: CallContext,
  ): Promise<SourceTable | undefined> {
    const at = name.lastIndexOf('$');
    if (at <= 0) return undefined;
    return this.source.getTableFacet?.(
      database,
      name.slice(0, at),
      { version, part: name.slice(at + 1).toLowerCase() },
      signal,
    );
  }

  private async named(
    table: SourceTable | undefined,
    database: string,
    name: string,
    context: CallContext,
  ): Promise<Table> {
    if (table !== undefined) return { ...table, ...this.origin, database, name };
    const names = (await this.listTables(database, context)).map((listing) => listing.name);
    throw unknownName('unknown-table', `Unknown table '${name}' in '${this.origin.catalog}.${database}'`, name, names);
  }

  forget(database?: string, table?: string): void {
    const path = [database, table].filter((part) => part !== undefined);
    if (table === undefined) this.databases.forget([]);
    this.listings.forget(path.slice(0, 1));
    this.tables.forget(path);
  }

  private async requireDatabase(name: string, context: CallContext): Promise<void> {
    if ((await this.listDatabases(context)).includes(name)) return;
    this.databases.forget([]);
    const names = await this.listDatabases(context);
    if (names.includes(name)) return;
    throw unknownName(
      'unknown-database',
      `Unknown database '${name}' in catalog '${this.origin.catalog}'`,
      name,
      names,
    );
  }
}
