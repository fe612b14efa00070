import { Inject, Injectable } from '@nestjs/common';
import type { CallContext, StatisticsService } from '@thetis/contracts';
import { isInternalTable } from '@thetis/schema';
import { INTERNAL, type Table, type TableName } from '@thetis/types';
import { Catalogs } from '../catalogs/catalogs';
import { METADATA_DATABASE, type MetadataDatabase } from '../metadata/schema';
import type { StatisticsTables } from './statistics-table';

type Handles<Name extends keyof StatisticsService> = StatisticsService[Name];
type Key = Pick<StatisticsTables['table_statistics'], 'catalog_id' | 'table_key'>;

const INTERNAL_CATALOG_ID = 0;
/** Nobody tells of a table that is dropped at its source, or that leaves the recycle bin. */
export const MOST_COUNTS = 100_000;

const tableKeyOf = (table: Table): string =>
  isInternalTable(table) ? String(table.id) : JSON.stringify([table.database, table.name]);

@Injectable()
export class Statistics implements StatisticsService {
  private readonly database;

  constructor(
    @Inject(METADATA_DATABASE) database: MetadataDatabase,
    @Inject(Catalogs) private readonly catalogs: Catalogs,
  ) {
    this.database = database.withTables<StatisticsTables>();
  }

  findStatistics: Handles<'findStatistics'> = async (name, context) => {
    const key = await this.keyOf(name, context);
    return this.database
      .selectFrom('table_statistics')
      .select(['row_count as rowCount', 'analyzed_at as analyzedAt'])
      .where((where) => where.and(key))
      .executeTakeFirst();
  };

  saveStatistics: Handles<'saveStatistics'> = async ({ table, statistics }, context) => {
    const values = { row_count: statistics.rowCount, analyzed_at: statistics.analyzedAt };
    await this.database
      .insertInto('table_statistics')
      .values({ ...(await this.keyOf(table, context)), ...values })
      .onConflict((conflict) => conflict.columns(['catalog_id', 'table_key']).doUpdateSet(values))
      .execute();
    await this.forgetOldest();
  };

  dropStatistics: Handles<'dropStatistics'> = async (name, context) => {
    const key = await this.keyOf(name, context);
    await this.database
      .deleteFrom('table_statistics')
      .where((where) => where.and(key))
      .execute();
  };

  /** An external table with its counted rows in place of the source's estimate. The engine knows its own tables. */
  async applyTo(table: Table): Promise<Table> {
    if (table.catalog === INTERNAL) return table;
    const found = await this.database
      .selectFrom('table_statistics')
      .select('row_count as rowCount')
      .innerJoin('catalogs', 'catalogs.id', 'catalog_id')
      .where('catalogs.name', '=', table.catalog)
      .where('table_key', '=', tableKeyOf(table))
      .executeTakeFirst();
    return found ? { ...table, estimatedRows: found.rowCount } : table;
  }

  async forgetDroppedCatalogs(): Promise<void> {
    await this.database
      .deleteFrom('table_statistics')
      .where('catalog_id', '!=', INTERNAL_CATALOG_ID)
      .where('catalog_id', 'not in', this.database.selectFrom('catalogs').select('id'))
      .execute();
  }

  private async forgetOldest(): Promise<void> {
    const counts = this.database.selectFrom('table_statistics');
    const { kept } = await counts.select(({ fn }) => fn.countAll<number>().as('kept')).executeTakeFirstOrThrow();
    if (kept <= MOST_COUNTS) return;
    const oldestKept = counts
      .select('analyzed_at')
      .orderBy('analyzed_at', 'desc')
      .limit(1)
      .offset(MOST_COUNTS - 1);
    await this.database.deleteFrom('table_statistics').where('analyzed_at', '<', oldestKept).execute();
  }

  private async keyOf({ catalog, database, name }: TableName, context: CallContext): Promise<Key> {
    const { id } = await this.catalogs.describe(catalog);
    const table = await (await this.catalogs.metadata(catalog)).getTable(database, name, context);
    return { catalog_id: id, table_key: tableKeyOf(table) };
  }
}
