import { randomBytes } from 'node:crypto';
import { POSTGRESQL } from '@thetis/testbed';
import pg from 'pg';
import { onDiscard } from './processes';

async function administer(sql: string): Promise<void> {
  const client = new pg.Client({ ...POSTGRESQL.login, ssl: false });
  await client.connect();
  try {
    await client.query(sql);
  } finally {
    await client.end();
  }
}

/** The URL of an empty database in the test bed's PostgreSQL, which lasts until `discardServers`. */
export async function newMetadataDatabase(): Promise<string> {
  const name = `cluster_${randomBytes(6).toString('hex')}`;
  await administer(`CREATE DATABASE ${name}`);
  onDiscard(() => administer(`DROP DATABASE ${name} WITH (FORCE)`));
  const { user, password, host, port } = POSTGRESQL.login;
  return `postgresql://${user}:${password}@${host}:${port}/${name}`;
}
