import type { ConnectorHost } from '@thetis/connector-api';
import { unsupported } from '@thetis/errors';
import type { WritableCatalog } from '@thetis/iceberg';
import type { Lake } from './scans/table-state';
import { kindOf } from './tables/table-kind';

/** Rows may be added to the metastore's Iceberg tables. Nothing is made or dropped through a Hive catalog. */
export function icebergWriterOf({ metastore, storage, settings }: Lake, host: ConnectorHost): WritableCatalog {
  const open = async (): Promise<WritableCatalog> =>
    new (await import('@thetis/iceberg')).MetastoreCatalog(metastore, storage, host);
  const refuse = (what: string) => (): Promise<never> => Promise.reject(unsupported(`${what} in a Hive catalog`));
  return {
    listTables: async (database, signal) => (await open()).listTables(database, signal),
    async loadTable(database, name, signal) {
      const table = settings.shows(database) ? await metastore.getTable(database, name, signal) : undefined;
      if (table?.name !== name || table.database !== database) return undefined;
      const kind = kindOf(table);
      if (kind === 'iceberg') return (await open()).loadTable(database, name, signal);
      throw unsupported(
        `Writing to the ${{ hive: 'Hive table', delta: 'Delta Lake table', view: 'view' }[kind]} '${database}.${name}'`,
      );
    },
    commitTable: async (...commit) => (await open()).commitTable(...commit),
    createTable: refuse('CREATE TABLE'),
    stageTable: refuse('CREATE TABLE'),
    dropTable: refuse('DROP TABLE'),
    createDatabase: refuse('CREATE DATABASE'),
    dropDatabase: refuse('DROP DATABASE'),
  };
}
