import { once } from 'node:events';
import { parseArgs } from 'node:util';
import { type Client, newTemporaryDirectory, startThetis, type ThetisServer } from '@thetis/launcher';
import { isPortFree } from '@thetis/testbed';
import { boxedTable } from './boxed-table';
import { startPostgresql } from './embedded-postgresql';
import { DATABASE, FEDERATED_QUERY, ICEBERG_SET_UP, POSTGRESQL_SET_UP, RIDES_CSV, THETIS_SET_UP } from './sample-data';

const HOST = '127.0.0.1';

async function usualOrAnyPort(usual: number): Promise<string> {
  return String((await isPortFree(HOST, usual)) ? usual : 0);
}

async function loadSamples(server: ThetisServer, client: Client, jdbcUrl: string): Promise<void> {
  for (const sql of THETIS_SET_UP) await client.rows(sql);
  const reply = await server.streamLoad(DATABASE, 'rides', RIDES_CSV, { label: 'demo', column_separator: ',' });
  if (reply.Status !== 'Success') throw new Error(`Stream Load failed: ${reply.Message}`);
  console.log(`Stream Load put ${String(reply.NumberLoadedRows)} rows into ${DATABASE}.rides.`);

  const attach = `CREATE CATALOG pg PROPERTIES (\n  'type' = 'jdbc', 'user' = 'postgres', 'jdbc_url' = '${jdbcUrl}')`;
  console.log(`\n${attach};`);
  await client.rows(attach);
}

async function makeLake(client: Client, folder: string): Promise<void> {
  const properties = `'type' = 'iceberg', 'iceberg.catalog.type' = 'hadoop', 'warehouse' = 'file://${folder}'`;
  for (const sql of [`CREATE CATALOG lake PROPERTIES (\n  ${properties})`, ...ICEBERG_SET_UP]) {
    console.log(`${sql};`);
    await client.rows(sql);
  }
}

async function showJoin(client: Client): Promise<void> {
  console.log(`\n${FEDERATED_QUERY};\n`);
  const { names, rows } = await client.result(FEDERATED_QUERY);
  console.log(boxedTable(names, rows));
  const plan = await client.rows(`EXPLAIN ${FEDERATED_QUERY}`);
  console.log(`\nIts EXPLAIN:\n\n${plan.join('\n')}`);
}

async function demo(): Promise<void> {
  const { values } = parseArgs({ options: { once: { type: 'boolean' } } });
  console.log('Starting Thetis and an embedded PostgreSQL…');
  const lakeFolder = newTemporaryDirectory();
  const ports = ['--mysql-port', await usualOrAnyPort(9030), '--http-port', await usualOrAnyPort(8030)];
  const args = [...ports, '--file-roots', lakeFolder];
  const [server, jdbcUrl] = await Promise.all([startThetis({ args }), startPostgresql(POSTGRESQL_SET_UP)]);
  const ended = once(server.process, 'close');

  const client = await server.connect();
  await loadSamples(server, client, jdbcUrl);
  await makeLake(client, lakeFolder);
  await showJoin(client);
  await client.end();
  if (values.once) return;

  console.log(`\nConnect:  mysql -h ${HOST} -P ${server.mysqlPort} -u root ${DATABASE}`);
  console.log(`HTTP:     http://${HOST}:${server.httpPort}/api/health`);
  console.log('Ctrl-C stops both servers and discards their data.');
  await ended;
  if (server.process.exitCode !== 0) throw new Error(`Thetis ended unexpectedly:\n${server.output()}`);
}

// On exit the launcher ends Thetis and removes the directories.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => process.exit(0));
try {
  await demo();
  process.exit(0);
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exit(1);
}
