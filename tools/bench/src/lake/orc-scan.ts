import { statSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { startThetis } from '@thetis/launcher';
import { LINEITEM } from '@thetis/tpch';
import { checkRows } from '../check-rows';
import { median } from '../measure';
import { megabytes, milliseconds, printRow, printVerdict, times } from '../report';
import { withBareDuckdb } from '../tpch/bare-duckdb';
import { lakeData, withFile } from './lake-data';

const CODECS = ['zlib', 'snappy', 'zstd'];
const TARGET = 3;
const LABEL_WIDTH = 8;

/** Needs every value of every column. */
const ITEMS = Object.entries(LINEITEM.columns)
  .map(([name, type]) => (/INT|DECIMAL/.test(type) ? `sum(${name})` : `max(${name})`))
  .join(', ');

async function expectedRows(): Promise<string[][]> {
  let rows: string[][] = [];
  await withBareDuckdb(async (duckdb) => {
    const result = await duckdb.runAndReadAll(`SELECT ${ITEMS} FROM ${LINEITEM.name}`);
    rows = result.getRows().map((row) => row.map(String));
  });
  return rows;
}

/** PyArrow only decodes. Thetis also writes what it decodes, and computes over that. It caches no local file. */
export async function benchOrcScan(local: string, rounds: number): Promise<void> {
  const files = Object.fromEntries(CODECS.map((codec) => [codec, join(local, `${codec}.orc`)]));
  await lakeData('write_orc', { table: withFile(LINEITEM), files });
  const expected = await expectedRows();
  const server = await startThetis({ args: ['--file-roots', local] });
  const client = await server.connect();
  const scan = async (file: string): Promise<number> => {
    const start = performance.now();
    const rows = await client.rows(`SELECT ${ITEMS} FROM local('file_path' = '${file}', 'format' = 'orc')`);
    const time = performance.now() - start;
    checkRows(file, rows, expected);
    return time;
  };

  console.log(`\nAll of lineitem from one ORC file, median of ${rounds}`);
  printRow('codec', ['size', 'PyArrow', 'Thetis', 'ratio'], LABEL_WIDTH);
  const ratios = [];
  for (const [codec, file] of Object.entries(files)) {
    const [theirs, cold]: [number[], number[]] = [[], []];
    for (let round = 0; round < rounds; round++) {
      theirs.push(await lakeData<number>('time_orc', file));
      // With another version, nothing that is known of the file holds.
      utimesSync(file, new Date(), new Date());
      cold.push(await scan(file));
    }
    const ratio = median(cold) / median(theirs);
    const figures = [milliseconds(median(theirs)), milliseconds(median(cold)), times(ratio)];
    printRow(codec, [megabytes(statSync(file).size), ...figures], LABEL_WIDTH);
    ratios.push(ratio);
  }
  printVerdict('A cold scan against PyArrow, at worst', Math.max(...ratios), TARGET, times);
  await client.end();
  await server.stop();
}
