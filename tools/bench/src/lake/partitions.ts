import { randomBytes } from 'node:crypto';
import { type Client, startThetis } from '@thetis/launcher';
import { METASTORE } from '@thetis/testbed';
import { checkRows } from '../check-rows';
import { median } from '../measure';
import { milliseconds, printVerdict } from '../report';
import { lakeData } from './lake-data';
import { CATALOG, createCatalog, DATABASE, type Warehouse } from './warehouse';

const PARTITIONS = 10_000;
const TARGET_MS = 100;
const STRIDE = 397;

/** The whole query, each time for a partition that has not been read yet. */
async function timeOnePartition(client: Client, table: string, rounds: number): Promise<void> {
  const timings = [];
  for (let round = 0; round <= rounds; round++) {
    const p = (round * STRIDE) % PARTITIONS;
    const start = performance.now();
    const rows = await client.rows(`SELECT v FROM ${table} WHERE p = ${p}`);
    timings.push(performance.now() - start);
    checkRows(table, rows, [[String(p)]]);
  }
  const [cold = NaN, ...warm] = timings;
  console.log(`${table}: the first query took ${milliseconds(cold)}`);
  printVerdict(`${table}: planning and reading, warm`, median(warm), TARGET_MS, milliseconds);
}

export async function benchPartitions(warehouse: Warehouse, local: string, rounds: number): Promise<void> {
  const { hostname: host, port } = new URL(METASTORE.uri);
  const database = `bench_${randomBytes(4).toString('hex')}`;
  await lakeData('iceberg_partitions', { ...warehouse.access, count: PARTITIONS });
  await lakeData('hive_partitions', { host, port: Number(port), database, local, count: PARTITIONS });
  const server = await startThetis({ args: ['--file-roots', local] });
  const client = await server.connect();
  await client.rows(warehouse.createCatalog);
  await client.rows(createCatalog('hive', { type: 'hms', ...METASTORE.properties }));

  console.log(`\nOne partition of ${PARTITIONS}, median of ${rounds} different ones`);
  warehouse.takeTraffic();
  await timeOnePartition(client, `${CATALOG}.${DATABASE}.wide`, rounds);
  console.log(`Its ${rounds + 1} queries opened ${warehouse.takeTraffic().files} data files`);
  await timeOnePartition(client, `hive.${database}.wide`, rounds);
  await client.end();
  await server.stop();
}
