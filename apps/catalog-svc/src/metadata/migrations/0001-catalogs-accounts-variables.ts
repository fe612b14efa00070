import { randomBytes } from 'node:crypto';
import type { Migration } from 'kysely';

export const CATALOGS_ACCOUNTS_VARIABLES: Migration = {
  async up(database) {
    await database.schema
      .createTable('installation')
      .ifNotExists()
      .addColumn('id', 'integer', (column) => column.primaryKey())
      .addColumn('key_salt', 'text', (column) => column.notNull())
      .addColumn('last_catalog_id', 'integer', (column) => column.notNull())
      .execute();
    await database.schema
      .createTable('catalogs')
      .ifNotExists()
      .addColumn('id', 'integer', (column) => column.primaryKey())
      .addColumn('name', 'text', (column) => column.notNull().unique())
      .addColumn('version', 'integer', (column) => column.notNull())
      .addColumn('connector', 'text', (column) => column.notNull())
      .addColumn('type', 'text', (column) => column.notNull())
      .addColumn('comment', 'text', (column) => column.notNull())
      .addColumn('sealed_properties', 'text', (column) => column.notNull())
      .addColumn('created_at', 'bigint', (column) => column.notNull())
      .addColumn('updated_at', 'bigint', (column) => column.notNull())
      .execute();
    await database.schema
      .createTable('accounts')
      .ifNotExists()
      .addColumn('name', 'text', (column) => column.primaryKey())
      .addColumn('password_hash', 'text', (column) => column.notNull())
      .execute();
    await database.schema
      .createTable('global_variables')
      .ifNotExists()
      .addColumn('name', 'text', (column) => column.primaryKey())
      .addColumn('value', 'text', (column) => column.notNull())
      .execute();

    await database
      .insertInto('installation')
      .values({ id: 1, key_salt: randomBytes(16).toString('hex'), last_catalog_id: 0 })
      .onConflict((conflict) => conflict.doNothing())
      .execute();
    await database
      .insertInto('accounts')
      .values({ name: 'root', password_hash: '' })
      .onConflict((conflict) => conflict.doNothing())
      .execute();
  },
};
