import { MARIADB, POSTGRESQL } from '@thetis/testbed';
import { createConnection } from 'mysql2/promise';
import pg from 'pg';
import { startThetis } from '../support/thetis-server';

export const CATALOGS = ['internal', 'pg', 'maria'] as const;

/** `THETIS_PROPERTY_SEED` and `THETIS_PROPERTY_RUNS` make a longer or a different search. */
export function propertySettings(runs: number) {
  const { THETIS_PROPERTY_SEED: seed = '20261220', THETIS_PROPERTY_RUNS: numRuns = runs } = process.env;
  return { seed: Number(seed), numRuns: Number(numRuns) };
}

export const unordered = (rows: readonly unknown[]) => rows.map((row) => JSON.stringify(row)).sort();

/** An empty database of one name in each of the three catalogs, and a session with pushdown on and one with it off. */
export async function openThreeCopies(database: string) {
  const postgres = new pg.Client({ ...POSTGRESQL.login, types: { getTypeParser: () => (text: string) => text } });
  await postgres.connect();
  await postgres.query(
    `DROP SCHEMA IF EXISTS ${database} CASCADE; CREATE SCHEMA ${database}; SET search_path = ${database}`,
  );
  const maria = await createConnection({ ...MARIADB.login, multipleStatements: true });
  await maria.query(`DROP DATABASE IF EXISTS ${database}; CREATE DATABASE ${database}; USE ${database}`);

  const server = await startThetis({ env: { TZ: 'America/St_Johns' } });
  const [pushing, plain] = [await server.connect(), await server.connect()];
  await plain.rows('SET enable_pushdown = false');
  for (const sql of [POSTGRESQL.createCatalog('pg'), MARIADB.createCatalog('maria'), `CREATE DATABASE ${database}`]) {
    await pushing.rows(sql);
  }
  const close = async () => {
    await server.stop();
    await postgres.query(`DROP SCHEMA ${database} CASCADE`);
    await maria.query(`DROP DATABASE ${database}`);
    await Promise.all([postgres.end(), maria.end()]);
  };
  return { postgres, maria, pushing, plain, close };
}

export type ThreeCopies = Awaited<ReturnType<typeof openThreeCopies>>;
