import type { ThetisServer } from '@thetis/launcher';
import { MARIADB, POSTGRESQL } from '@thetis/testbed';
import { TABLES } from './schema';
import { loadMariadb, loadPostgresql, SOURCE_DATABASE } from './sources';

const PREFIXES = { internal: '', postgresql: 'pg.public.', mariadb: `maria.${SOURCE_DATABASE}.` };

/** Fills both test bed servers if need be, and creates the catalogs that `federated` names. */
export async function attachSources(server: Pick<ThetisServer, 'connect'>): Promise<void> {
  await Promise.all([loadPostgresql(), loadMariadb()]);
  const client = await server.connect();
  await client.rows(POSTGRESQL.createCatalog('pg', SOURCE_DATABASE));
  await client.rows(MARIADB.createCatalog('maria', SOURCE_DATABASE));
  await client.end();
}

/** The same text, with three-part names for the tables that live in a source. */
export function federated(sql: string): string {
  return sql.replaceAll(/\w+/g, (word) => {
    const table = TABLES.find(({ name }) => name === word);
    return table ? PREFIXES[table.place] + word : word;
  });
}
