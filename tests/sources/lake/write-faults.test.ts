import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { ICEBERG_REST } from '@thetis/testbed';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { createLake, uniqueName } from '../../support/lake';
import { type RemoteFolder, s3Folder } from '../../support/remote-files';
import { type Client, startThetis } from '../../support/thetis-server';

/** Stands in for the catalog's answer to one commit. `send` passes the commit on. Nothing cuts the connection. */
type Fault = (send: () => Promise<Response>) => Promise<Response | void>;

const faults: Fault[] = [];
const proxy = createServer(async (asked, reply) => {
  const { method, url = '' } = asked;
  const body = (await text(asked)) || undefined;
  const send = () => fetch(ICEBERG_REST.uri + url, { method, body, headers: { 'content-type': 'application/json' } });
  const fault = method === 'POST' && url.includes('/tables/') ? faults.shift() : undefined;
  const answer = await (fault ? fault(send) : send());
  if (answer) reply.writeHead(answer.status, { 'content-type': 'application/json' }).end(await answer.text());
  else reply.destroy();
});

const database = uniqueName('faults');
let client: Client;
/** Reaches the same tables, past the proxy. */
let rival: Client;
let folder: RemoteFolder;

beforeAll(async () => {
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  const server = await startThetis();
  [client, rival, folder] = await Promise.all([server.connect(), server.connect(), s3Folder()]);
  await client.rows(createLake('rest', { uri: `http://127.0.0.1:${(proxy.address() as AddressInfo).port}` }));
  await client.rows(createLake('rest', {}, 'direct'));
  await client.rows(`CREATE DATABASE rest.${database} PROPERTIES ('location' = '${folder.url}')`);
  await client.rows(`USE rest.${database}`);
  await rival.rows(`USE direct.${database}`);
});
afterAll(() => void proxy.close());

const refusing =
  (code: number): Fault =>
  async () =>
    Response.json({ error: { message: 'It was refused', type: 'Refusal', code } }, { status: code });
const after =
  (sql: string): Fault =>
  async (send) => {
    await rival.rows(sql);
    return send();
  };
const ids = async (table: string) => (await client.rows(`SELECT id FROM ${table} ORDER BY id`)).join();
const filesOf = async (table: string) => (await folder.names()).filter((name) => name.startsWith(`${table}/`));

async function newTable(properties = "'a' = 'b'") {
  const name = uniqueName('t');
  await client.rows(`CREATE TABLE ${name} PARTITION BY (p) PROPERTIES (${properties}) AS SELECT 1 id, 'a' p`);
  return name;
}

test('an append that comes second is committed on top, and its first manifests are removed', async () => {
  const t = await newTable();
  faults.push(after(`INSERT INTO ${t} VALUES (2, 'a')`));
  await client.rows(`INSERT INTO ${t} VALUES (3, 'a')`);
  expect(await ids(t)).toBe('1,2,3');
  expect((await filesOf(t)).filter((name) => name.endsWith('.avro'))).toHaveLength(6);
});

test('an overwrite spares rows that arrive in other partitions, and fails for those in its own', async () => {
  const t = await newTable();
  faults.push(after(`INSERT INTO ${t} VALUES (2, 'b')`));
  await client.rows(`INSERT OVERWRITE TABLE ${t} VALUES (3, 'a')`);
  faults.push(after(`INSERT INTO ${t} VALUES (4, 'a')`));
  await expect(client.rows(`INSERT OVERWRITE TABLE ${t} VALUES (5, 'a')`)).rejects.toThrow(/rows that it would drop/);
  expect(await ids(t)).toBe('2,3,4');
  expect((await filesOf(t)).filter((name) => name.endsWith('.parquet'))).toHaveLength(4);
});

test('an overwrite that reads its table sees rows that the cache lacks, and runs again for newer ones', async () => {
  const t = await newTable();
  expect(await ids(t)).toBe('1');
  await rival.rows(`INSERT INTO ${t} VALUES (2, 'a')`);
  await client.rows(`INSERT OVERWRITE TABLE ${t} SELECT id + 10, p FROM ${t}`);
  faults.push(after(`INSERT INTO ${t} VALUES (3, 'a')`));
  await client.rows(`INSERT OVERWRITE TABLE ${t} SELECT id + 10, p FROM ${t}`);
  expect(await ids(t)).toBe('13,21,22');
});

test('an overwrite that reads its table through another catalog brings back no deleted row', async () => {
  const t = await newTable();
  faults.push(after(`INSERT OVERWRITE TABLE ${t} PARTITION (p = 'a') SELECT 0 WHERE FALSE`));
  await client.rows(`INSERT OVERWRITE TABLE ${t} SELECT id + 10, p FROM direct.${database}.${t}`);
  expect(await ids(t)).toBe('');
});

test('an overwrite from an older version does not count as having read newer rows', async () => {
  const t = await newTable();
  const [[first]] = await client.rows(`SELECT snapshot_id FROM ${t}$snapshots`);
  faults.push(after(`INSERT INTO ${t} VALUES (2, 'a')`));
  const restore = `INSERT OVERWRITE TABLE ${t} SELECT * FROM ${t} FOR VERSION AS OF ${first}`;
  await expect(client.rows(restore)).rejects.toThrow(/rows that it would drop/);
  expect(await ids(t)).toBe('1,2');
});

test('an insert into a table that is replaced meanwhile is bound again', async () => {
  const t = await newTable();
  faults.push(async (send) => {
    await rival.rows(`DROP TABLE ${t}`);
    return after(`CREATE TABLE ${t} (p STRING, id INT)`)(send);
  });
  await client.rows(`INSERT INTO ${t} (id, p) VALUES (2, 'a')`);
  expect(await client.rows(`SELECT * FROM ${t}`)).toEqual([['a', '2']]);
});

test('a commit whose answer is lost is made once', async () => {
  const t = await newTable();
  let late: Parameters<Fault>[0];
  const losses: Fault[][] = [
    [async (send) => void (await send())],
    [refusing(503)],
    // The first arrives only when it has been sent again.
    [async (send) => void (late = send), async (send) => late().then(send)],
  ];
  for (const [index, loss] of losses.entries()) {
    faults.push(...loss);
    await client.rows(`INSERT INTO ${t} VALUES (${index + 2}, 'a')`);
    expect(faults).toEqual([]);
  }
  expect(await ids(t)).toBe('1,2,3,4');
});

test('a commit that stays in doubt says so, and keeps its files for a late arrival', async () => {
  const t = await newTable();
  let late: Parameters<Fault>[0];
  faults.push(...Array<Fault>(5).fill(async (send) => void (late = send)));
  await expect(client.rows(`INSERT INTO ${t} VALUES (2, 'a')`)).rejects.toThrow(/not known whether .* snapshot \d+/);
  expect((await late!()).status).toBe(200);
  await client.rows(`REFRESH TABLE ${t}`);
  expect(await ids(t)).toBe('1,2');
});

test('a commit that is refused, or loses too often, leaves no file', async () => {
  const t = await newTable("'commit.retry.num-retries' = '0'");
  const before = await filesOf(t);
  faults.push(refusing(400));
  await expect(client.rows(`INSERT INTO ${t} VALUES (2, 'b')`)).rejects.toThrow(/It was refused/);
  faults.push(refusing(409));
  await expect(client.rows(`INSERT INTO ${t} VALUES (2, 'b')`)).rejects.toThrow(/other writers came first/);
  expect(await filesOf(t)).toEqual(before);
});

test('a CTAS that loses the name leaves the other table as it is', async () => {
  faults.push(after('CREATE TABLE taken AS SELECT 1 id'));
  await expect(client.rows('CREATE TABLE taken AS SELECT 2 id')).rejects.toThrow(/already exists/);
  expect(await ids('taken')).toBe('1');
  expect((await filesOf('taken')).filter((name) => name.endsWith('.parquet'))).toHaveLength(1);
});
