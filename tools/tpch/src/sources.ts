import { createReadStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { DATA_VERSION, MARIADB, POSTGRESQL } from '@thetis/testbed';
import { createConnection, type ResultSetHeader, type RowDataPacket } from 'mysql2/promise';
import pg from 'pg';
import copyStreams from 'pg-copy-streams';
import { dataFile, SEPARATOR } from './data';
import { columnList, tablesPlacedIn } from './schema';

/** Each source loads into a draft and then renames, so whatever is in this database is complete, and is reused. */
export const SOURCE_DATABASE = `tpch_${DATA_VERSION.replaceAll('.', '_')}`;
const DRAFT = `${SOURCE_DATABASE}_draft`;

export function loadPostgresql(): Promise<void> {
  return inPostgresql(POSTGRESQL.login.database, async (admin) => {
    await admin.query('SELECT pg_advisory_lock(hashtext($1))', [DRAFT]);
    if ((await admin.query('SELECT FROM pg_database WHERE datname = $1', [SOURCE_DATABASE])).rowCount) return;
    await admin.query(`DROP DATABASE IF EXISTS ${DRAFT} WITH (FORCE)`);
    await admin.query(`CREATE DATABASE ${DRAFT}`);
    await inPostgresql(DRAFT, fillPostgresql);
    await admin.query(`ALTER DATABASE ${DRAFT} RENAME TO ${SOURCE_DATABASE}`);
  });
}

async function fillPostgresql(client: pg.Client): Promise<void> {
  for (const table of tablesPlacedIn('postgresql')) {
    await client.query(`CREATE TABLE ${table.name} (${columnList(table)})`);
    const copy = client.query(copyStreams.from(`COPY ${table.name} FROM STDIN (DELIMITER '${SEPARATOR}')`));
    await pipeline(createReadStream(dataFile(table)), copy);
    await client.query(`ALTER TABLE ${table.name} ADD PRIMARY KEY (${table.key})`);
    await client.query(`VACUUM ANALYZE ${table.name}`);
  }
}

async function inPostgresql(database: string, work: (client: pg.Client) => Promise<void>): Promise<void> {
  const client = new pg.Client({ ...POSTGRESQL.login, database });
  await client.connect();
  try {
    await work(client);
  } finally {
    await client.end();
  }
}

export async function loadMariadb(): Promise<void> {
  const connection = await createConnection(MARIADB.login);
  try {
    await connection.query('DO GET_LOCK(?, 3600)', [DRAFT]);
    await connection.query(`CREATE DATABASE IF NOT EXISTS ${SOURCE_DATABASE}`);
    await connection.query(`USE ${SOURCE_DATABASE}`);
    for (const table of tablesPlacedIn('mariadb')) {
      const [found] = await connection.query<RowDataPacket[]>('SHOW TABLES LIKE ?', [table.name]);
      if (found.length > 0) continue;
      await connection.query(`CREATE OR REPLACE TABLE ${DRAFT} (${columnList(table)}, PRIMARY KEY (${table.key}))`);
      const [{ warningStatus }] = await connection.query<ResultSetHeader>({
        sql: `LOAD DATA LOCAL INFILE 'rows' INTO TABLE ${DRAFT} FIELDS TERMINATED BY '${SEPARATOR}'`,
        infileStreamFactory: () => createReadStream(dataFile(table)),
      });
      // LOCAL turns every bad value into a mere warning.
      if (warningStatus > 0) throw new Error(`MariaDB gave ${warningStatus} warnings in loading ${table.name}`);
      await connection.query(`ANALYZE TABLE ${DRAFT}`);
      await connection.query(`RENAME TABLE ${DRAFT} TO ${table.name}`);
    }
  } finally {
    await connection.end();
  }
}
