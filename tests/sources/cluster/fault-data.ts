import { randomBytes } from 'node:crypto';
import type { ClusterNode } from '@thetis/launcher';
import { MARIADB, POSTGRESQL } from '@thetis/testbed';
import { createConnection } from 'mysql2/promise';
import pg from 'pg';
import { expect } from 'vitest';

const SOURCE = `faults_${randomBytes(4).toString('hex')}`;
const SALES = 120_000;
const STOCK = 30_000;
const SHOPS = 5;
/** Of the view `slow`, whose reading takes a second, so that a fault can find its readers at work. */
export const SLOW_ROWS = 100;

const upTo = (count: number) => Array.from({ length: count }, (_, index) => index + 1);
const total = (numbers: number[]) => numbers.reduce((sum, each) => sum + each, 0);
/** The numbers up to `count`, by their remainder: a line for each, with their count and their sum. */
const byShop = (count: number, label: (shop: number) => string = String) =>
  upTo(SHOPS).map((next) => {
    const ids = upTo(count).filter((id) => id % SHOPS === next - 1);
    return `${label(next - 1)},${ids.length},${total(ids)}`;
  });

/** Each with its answer, a line a row. */
export const QUERIES = {
  internal: ['SELECT shop, count(*), sum(id) FROM d.stock GROUP BY shop ORDER BY shop', byShop(STOCK)],
  federated: [
    `SELECT h.name, count(*), sum(s.id) FROM pg.public.sales s JOIN d.stock k ON k.id = s.id
     JOIN maria.${SOURCE}.shops h ON h.id = s.shop GROUP BY 1 ORDER BY 1`,
    byShop(STOCK, (shop) => `shop ${shop}`),
  ],
  external: [
    `SELECT h.name, count(*), sum(s.id) FROM pg.public.sales s JOIN maria.${SOURCE}.shops h ON h.id = s.shop
     GROUP BY 1 ORDER BY 1`,
    byShop(SALES, (shop) => `shop ${shop}`),
  ],
  large: [
    `SELECT k.id, s.note FROM d.stock k JOIN pg.public.sales s ON s.id = k.id ORDER BY 1`,
    upTo(STOCK).map((id) => `${id},${`sale ${id}`.padEnd(60, '.')}`),
  ],
  view: ['SELECT * FROM d.totals', [`${SLOW_ROWS},${total(upTo(SLOW_ROWS))}`]],
} satisfies Record<string, [string, string[]]>;

async function inPostgresql(sql: string, database = POSTGRESQL.login.database) {
  const client = new pg.Client({ ...POSTGRESQL.login, database });
  await client.connect();
  await client.query(sql).finally(() => client.end());
}

async function inMariadb(sql: string) {
  const connection = await createConnection({ ...MARIADB.login, multipleStatements: true });
  await connection.query(sql).finally(() => connection.end());
}

export async function createSources() {
  await inPostgresql(`CREATE DATABASE ${SOURCE}`);
  await inPostgresql(
    `CREATE TABLE sales AS SELECT id, id % ${SHOPS} AS shop, rpad('sale ' || id, 60, '.') AS note
       FROM generate_series(1, ${SALES}) id;
     ANALYZE sales;
     CREATE VIEW slow AS SELECT id FROM pg_sleep(1), generate_series(1, ${SLOW_ROWS}) id`,
    SOURCE,
  );
  await inMariadb(`CREATE DATABASE ${SOURCE}; USE ${SOURCE};
    CREATE TABLE shops AS SELECT CAST(seq AS SIGNED) AS id, concat('shop ', seq) AS name FROM seq_0_to_${SHOPS - 1}`);
}

export async function dropSources() {
  await inPostgresql(`DROP DATABASE IF EXISTS ${SOURCE} WITH (FORCE)`);
  await inMariadb(`DROP DATABASE IF EXISTS ${SOURCE}`);
}

export async function createTables(gateway: ClusterNode) {
  const sql = await gateway.connect();
  for (const statement of [
    POSTGRESQL.createCatalog('pg', SOURCE),
    MARIADB.createCatalog('maria', SOURCE),
    'CREATE DATABASE d',
    'CREATE TABLE d.stock (id INT, shop INT)',
    'CREATE TABLE d.loaded (batch INT, n INT)',
    'CREATE TABLE d.ticks (n INT)',
    'CREATE TABLE d.once (job STRING, id INT)',
    `CREATE MATERIALIZED VIEW d.totals BUILD IMMEDIATE REFRESH COMPLETE ON SCHEDULE EVERY 1 SECOND
     AS SELECT count(*) AS n, sum(id) AS total FROM pg.public.slow`,
  ]) {
    await sql.rows(statement);
  }
  const stock = upTo(STOCK).map((id) => `${id}\t${id % SHOPS}\n`);
  expect(await gateway.streamLoad('d', 'stock', stock.join(''))).toMatchObject({ Status: 'Success' });
  await sql.rows('CREATE TABLE d.altered AS SELECT id, shop FROM d.stock');
  await sql.end();
}
