import { noHistory, unknownName } from '@thetis/errors';
import { INFORMATION_SCHEMA, isInformationSchema } from '@thetis/sql-binder';
import { INTERNAL, type Table, type TableListing, type TableReference } from '@thetis/types';
import type { StatementContext } from './context';
import { SYSTEM_TABLES } from './information-schema';
import { type Directory, tableOf } from './information-schema/system-table';
import type { DatabaseName } from './names';

type Asking = Pick<StatementContext, 'catalogs' | 'call' | 'readsAfresh'>;

/** A cached description would hide a change of the source's columns, or a lake's newest rows. */
export async function currentTable(name: TableReference, { catalogs, call }: Asking): Promise<Table> {
  const { catalog, database } = name;
  if (catalog !== INTERNAL) await catalogs.refresh({ catalog, database, table: name.name }, call);
  return catalogs.getTable(name, call);
}

/** What the catalog service knows, and each catalog's `information_schema`, which hides a source's own. */
export function lookUp({ catalogs, call, readsAfresh }: Asking): Directory {
  return {
    async databases(catalog: string): Promise<string[]> {
      const names = await catalogs.listDatabases({ catalog }, call);
      return [...names.filter((name) => !isInformationSchema(name)), INFORMATION_SCHEMA].sort();
    },

    async tables({ catalog, database }: DatabaseName): Promise<TableListing[]> {
      if (!isInformationSchema(database)) {
        const tables = await catalogs.listTables({ catalog, database }, call);
        return tables.toSorted((a, b) => (a.name < b.name ? -1 : 1));
      }
      await catalogs.getCatalog({ name: catalog }, call);
      return [...SYSTEM_TABLES.keys()].sort().map((name) => ({ name, kind: 'table' }));
    },

    async table({ catalog, database, name: written, asOf }: TableReference): Promise<Table> {
      if (!isInformationSchema(database)) {
        const reference = { catalog, database, name: written, asOf };
        return readsAfresh ? currentTable(reference, { catalogs, call }) : catalogs.getTable(reference, call);
      }
      if (asOf) throw noHistory(written);
      await catalogs.getCatalog({ name: catalog }, call);
      const name = written.toLowerCase();
      const found = SYSTEM_TABLES.get(name);
      if (found) return tableOf({ catalog, database: INFORMATION_SCHEMA, name }, found.columns);
      const message = `Unknown table '${written}' in '${catalog}.${INFORMATION_SCHEMA}'`;
      throw unknownName('unknown-table', message, name, [...SYSTEM_TABLES.keys()]);
    },
  };
}
