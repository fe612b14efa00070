import { statSync } from 'node:fs';
import { DuckDBInstance } from '@duckdb/node-api';
import { startThetis } from '@thetis/launcher';
import { LINEITEM, TABLES, type TpchQuery } from '@thetis/tpch';
import { medians } from '../measure';
import { megabytes, milliseconds, printRow, printVerdict, times } from '../report';
import { bare, LABEL_WIDTH, thetis, timeQueries } from '../tpch/queries';
import { lakeData, withFile } from './lake-data';
import { CATALOG, DATABASE, type Warehouse } from './warehouse';

const WARM_TARGET = 1.2;
const COLD_TARGET = 0.35;
const COLD_QUERY = 6;

const percent = (share: number): string => `${(share * 100).toFixed(1)}%`;

export async function benchIcebergTpch(
  warehouse: Warehouse,
  local: string,
  queries: readonly TpchQuery[],
  rounds: number,
): Promise<void> {
  const given = { ...warehouse.access, local, tables: TABLES.map(withFile) };
  const copies = await lakeData<Record<string, string[]>>('tpch', given);
  const server = await startThetis();
  const client = await server.connect();
  await client.rows(warehouse.createCatalog);
  await client.rows(`USE ${CATALOG}.${DATABASE}`);

  warehouse.takeTraffic();
  const cold = queries.filter(({ number }) => number === COLD_QUERY);
  const [time = NaN] = await medians(
    cold.map((query) => thetis(client, query, 'internal', 'cold')),
    1,
  );
  const { bytes } = warehouse.takeTraffic();
  const size = (copies[LINEITEM.name] ?? []).reduce((sum, file) => sum + statSync(file).size, 0);
  console.log(`\nQuery ${COLD_QUERY}, cold: ${milliseconds(time)}, and ${megabytes(bytes)} of ${megabytes(size)}`);
  printVerdict("Share of the table's bytes", bytes / size, COLD_TARGET, percent);

  const instance = await DuckDBInstance.create(':memory:', { autoinstall_known_extensions: 'false' });
  const duckdb = await instance.connect();
  for (const [name, files] of Object.entries(copies)) {
    const paths = files.map((file) => `'${file.replaceAll("'", "''")}'`).join(', ');
    await duckdb.run(`CREATE VIEW ${name} AS FROM read_parquet([${paths}])`);
  }
  console.log(`\nTPC-H at scale 1, median of ${rounds} after a warm-up, every answer checked`);
  printRow('query', ['bare DuckDB', 'Iceberg', 'ratio'], LABEL_WIDTH);
  const [baseline = NaN, own = NaN] = await timeQueries(queries, rounds, (query) => [
    bare(duckdb, query),
    thetis(client, query, 'internal', 'Iceberg'),
  ]);
  printVerdict('Iceberg on S3, warm, against bare DuckDB on local files', own / baseline, WARM_TARGET, times);
  instance.closeSync();
  await client.end();
  await server.stop();
}
