import type { Migration } from 'kysely';

export type StatisticsTables = Record<
  'table_statistics',
  {
    catalog_id: number;
    /** An internal table's id, which follows it through a rename. Otherwise its database and name, as JSON. */
    table_key: string;
    row_count: number;
    analyzed_at: number;
  }
>;

export const CREATE_STATISTICS_TABLE: Migration = {
  async up({ schema }) {
    await schema
      .createTable('table_statistics')
      .ifNotExists()
      .addColumn('catalog_id', 'integer', (column) => column.notNull())
      .addColumn('table_key', 'text', (column) => column.notNull())
      .addColumn('row_count', 'bigint', (column) => column.notNull())
      .addColumn('analyzed_at', 'bigint', (column) => column.notNull())
      .addPrimaryKeyConstraint('table_statistics_key', ['catalog_id', 'table_key'])
      .execute();
  },
};
