import { createReadStream } from 'node:fs';
import type { ThetisServer } from '@thetis/launcher';
import { dataFile, SEPARATOR } from './data';
import { columnList, type Table } from './schema';

export const DATABASE = 'tpch';

/** Creates and fills those of the tables that the server does not have yet. */
export async function loadInternal(
  server: Pick<ThetisServer, 'connect' | 'streamLoad'>,
  tables: readonly Table[],
): Promise<void> {
  const client = await server.connect();
  await client.rows(`CREATE DATABASE IF NOT EXISTS ${DATABASE}`);
  const present = (await client.rows(`SHOW TABLES FROM ${DATABASE}`)).flat();
  for (const table of tables.filter(({ name }) => !present.includes(name))) {
    await client.rows(createTable(table));
    const file = createReadStream(dataFile(table));
    const reply = await server.streamLoad(DATABASE, table.name, file, { column_separator: SEPARATOR });
    if (reply.Status !== 'Success') throw new Error(`Stream Load of ${table.name} failed: ${reply.Message}`);
  }
  await client.end();
}

function createTable(table: Table): string {
  const [leading = ''] = Object.keys(table.columns);
  return `CREATE TABLE ${DATABASE}.${table.name} (${columnList(table)})
    DUPLICATE KEY (${leading}) DISTRIBUTED BY HASH (${leading}) BUCKETS 8 PROPERTIES ('replication_num' = '1')`;
}
