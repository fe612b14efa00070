import { Inject, Injectable } from '@nestjs/common';
import { type CallContext, STORE_SERVICE, type StoreService } from '@thetis/contracts';
import type { Table, TableListing } from '@thetis/types';
import type { CatalogMetadata } from './catalog-metadata';

/** Never cached: definitions commit with their rows in the store, which is the only one to know them. */
@Injectable()
export class InternalMetadata implements CatalogMetadata {
  constructor(@Inject(STORE_SERVICE) private readonly store: StoreService) {}

  async listDatabases(context: CallContext): Promise<string[]> {
    return (await this.store.listDatabases({}, context)).map(({ name }) => name);
  }

  listTables(database: string, context: CallContext): Promise<TableListing[]> {
    return this.store.listTables({ database }, context);
  }

  getTable(database: string, name: string, context: CallContext): Promise<Table> {
    return this.store.getTable({ database, name }, context);
  }
}
