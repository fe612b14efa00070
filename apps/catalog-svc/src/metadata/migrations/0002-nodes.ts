import { randomInt } from 'node:crypto';
import type { Migration } from 'kysely';

export const NODES: Migration = {
  async up(database) {
    await database.schema
      .createTable('registry')
      .ifNotExists()
      .addColumn('id', 'integer', (column) => column.primaryKey())
      .addColumn('installation', 'integer', (column) => column.notNull())
      .addColumn('last_node_id', 'integer', (column) => column.notNull())
      .addColumn('last_connection_id', 'bigint', (column) => column.notNull())
      .execute();
    await database.schema
      .createTable('nodes')
      .ifNotExists()
      .addColumn('id', 'integer', (column) => column.primaryKey())
      .addColumn('key', 'text', (column) => column.notNull().unique())
      .addColumn('standing', 'text', (column) => column.notNull())
      .addColumn('report', 'text', (column) => column.notNull())
      .addColumn('problem', 'text', (column) => column.notNull())
      .addColumn('last_heartbeat_at', 'bigint', (column) => column.notNull())
      .execute();
    await database
      .insertInto('registry')
      .values({ id: 1, installation: randomInt(1, 2 ** 31), last_node_id: 0, last_connection_id: 0 })
      .onConflict((conflict) => conflict.doNothing())
      .execute();
  },
};
