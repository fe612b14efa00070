import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { askHdfs, HDFS } from '@thetis/testbed';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { hdfsFolder, propertyText, type RemoteFolder, s3Folder } from '../support/remote-files';
import { type Client, startThetis, type ThetisServer } from '../support/thetis-server';

const ROWS = 50_000;
const SUM = [[String((ROWS * (ROWS - 1)) / 2)]];
const scratch = mkdtempSync(join(tmpdir(), 'thetis-file-cache-'));
const cacheDir = join(scratch, 'cache');

let server: ThetisServer;
let client: Client;
let s3: RemoteFolder;
let parquet: Buffer;

/** Of 0.4 MB of numbers, and 1.8 MB of text. */
async function parquetFrom(first: number) {
  const duck = await (await DuckDBInstance.create()).connect();
  await duck.run(`COPY (SELECT ${first} + i AS n, md5(i::TEXT) AS text FROM range(${ROWS}) AS numbers(i))
    TO '${scratch}/f' (FORMAT parquet, COMPRESSION uncompressed, ROW_GROUP_SIZE 20480)`);
  return readFileSync(join(scratch, 'f'));
}

const call = ({ url, properties }: RemoteFolder, name: string, more = {}) =>
  `${url.slice(0, url.indexOf(':'))}(${propertyText({ uri: `${url}/${name}.parquet`, ...properties, ...more })})`;

async function metric(name: string) {
  const [[value]] = await client.rows(
    `SELECT sum(METRIC_VALUE) FROM information_schema.file_cache_statistics WHERE METRIC_NAME = '${name}'`,
  );
  return Number(value);
}

/** The bytes that a query takes from the storage. */
async function fetchedBy(sql: string, expected = SUM) {
  const before = await metric('bytes_from_remote');
  expect(await client.rows(sql)).toEqual(expected);
  return (await metric('bytes_from_remote')) - before;
}

/** In each worker's folder, all but the mark of the format. */
const cached = () =>
  readdirSync(cacheDir, { recursive: true, encoding: 'utf8' }).filter((name) => /\/(?!thetis\.format$)/.test(name));

beforeAll(async () => {
  const args = ['--file-cache-size', '1MB', '--file-cache-dir', cacheDir];
  [server, s3, parquet] = await Promise.all([startThetis({ args }), s3Folder(), parquetFrom(0)]);
  client = await server.connect();
  await s3.put('a.parquet', parquet);
});

afterAll(async () => {
  await server?.stop();
  rmSync(scratch, { recursive: true });
});

test('fetches only the columns of a query, and only once, also across kill -9', async () => {
  const sql = `SELECT sum(n) FROM ${call(s3, 'a')}`;
  const cold = await fetchedBy(sql);
  expect(cold).toBeGreaterThan(8 * ROWS);
  expect(cold).toBeLessThan(parquet.length / 4);
  expect(await fetchedBy(sql)).toBe(0);
  expect(await metric('hits_ratio_5m')).toBeGreaterThan(0);

  const recorded = () =>
    cached()
      .filter((name) => name.endsWith('.index'))
      .flatMap((name) => JSON.parse(readFileSync(join(cacheDir, name), 'utf8').split('\n')[1]!).held)
      .reduce((sum, { start, end }) => sum + end - start, 0);
  await expect.poll(recorded).toBe(cold);
  await server.kill();
  server = await server.restart();
  client = await server.connect();
  expect(await fetchedBy(sql)).toBe(0);
});

test('is passed by in a session that turns it off, and emptied on request', async () => {
  const sql = `SELECT sum(n) FROM ${call(s3, 'a')}`;
  await client.rows(sql);
  await client.rows('SET enable_file_cache = false');
  expect(await fetchedBy(sql)).toBeGreaterThan(8 * ROWS);
  await client.rows('SET enable_file_cache = true');
  const ask = async (query: string) => {
    const headers = { authorization: `Basic ${btoa('root:')}` };
    return (await fetch(`http://127.0.0.1:${server.httpPort}/api/file_cache?${query}`, { headers })).json();
  };
  expect(await ask('op=reset')).toMatchObject({ status: 'FAILED', msg: expect.stringContaining("'reset'") });
  expect(await ask('op=clear&sync=true')).toMatchObject({ status: 'OK' });
  expect([await metric('normal_queue_curr_size'), cached()]).toEqual([0, []]);
  expect(await fetchedBy(sql)).toBeGreaterThan(8 * ROWS);
});

test('reads an object that was replaced by one of the same size', async () => {
  await s3.put('b.parquet', parquet);
  expect(await client.rows(`SELECT min(n) FROM ${call(s3, 'b')} WHERE n % 10 = 0`)).toEqual([['0']]);
  await s3.put('b.parquet', await parquetFrom(7));
  expect(await client.rows(`SELECT min(n) FROM ${call(s3, 'b')} WHERE n % 10 = 0`)).toEqual([['10']]);
});

test('reads a file that is larger than the cache', async () => {
  expect(await client.rows(`SELECT count(DISTINCT text) FROM ${call(s3, 'a')}`)).toEqual([[String(ROWS)]]);
  expect(await metric('bytes_to_temporary_files')).toBeGreaterThan(1 << 20);
  expect(await metric('normal_queue_curr_size')).toBeLessThanOrEqual(1 << 20);
  await expect.poll(() => readdirSync(join(server.dataDir, 'spool'))).toEqual([]);
});

test('gives nothing to a user who may list a file but not read it', async () => {
  const hdfs = await hdfsFolder();
  await hdfs.put('a.parquet', parquet);
  await askHdfs('PUT', `${hdfs.url.slice(HDFS.url.length)}/a.parquet`, 'SETPERMISSION&permission=600');
  expect(await client.rows(`SELECT sum(n) FROM ${call(hdfs, 'a')}`)).toEqual(SUM);
  const guest = call(hdfs, 'a', { 'hadoop.username': 'guest' });
  await expect(client.rows(`SELECT sum(n) FROM ${guest}`)).rejects.toThrow(/Could not read .*denied/is);
});
