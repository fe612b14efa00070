import { once } from 'node:events';
import { createServer, type IncomingMessage, request as forward } from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { GetTableCommand } from '@aws-sdk/client-glue';
import { GLUE, glueClient, ICEBERG_REST, S3 } from '@thetis/testbed';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { createLake, uniqueName } from '../../support/lake';
import { hdfsFolder, propertyText, s3Folder } from '../../support/remote-files';
import { type Client, startThetis, type ThetisServer } from '../../support/thetis-server';
import { WIDE } from './beside-spark';

const CREDENTIAL = 'iceberg.rest.oauth2.credential';

let server: ThetisServer;
let client: Client;
const column = async (sql: string) => (await client.rows(sql)).map(([value]) => value);

/** Stands before the real catalog, and may answer in its place or change what it says. */
let meddle: (request: IncomingMessage, pass: () => Promise<[number, string]>) => Promise<[number, string]>;
const relay = createServer(async (request, response) => {
  const body = await buffer(request);
  const [status, text] = await meddle(request, async () => {
    const path = request.url!.replace('/v1/tenant/', '/v1/');
    const answer = await fetch(ICEBERG_REST.uri + path, {
      method: request.method,
      body: body.length ? body : undefined,
    });
    return [answer.status, await answer.text()];
  });
  response.writeHead(status, status === 307 ? { location: ICEBERG_REST.uri + request.url } : {}).end(text);
});
const relayUri = () => `http://127.0.0.1:${(relay.address() as AddressInfo).port}`;

beforeAll(async () => {
  server = await startThetis();
  client = await server.connect();
  await once(relay.listen(0, '127.0.0.1'), 'listening');
});
afterAll(() => {
  relay.closeAllConnections();
  relay.close();
});

describe('a REST catalog', () => {
  test('logs in by OAuth, and shows no secret', async () => {
    const uri = ICEBERG_REST.guardedUri;
    await expect(client.rows(createLake('rest', { uri }, 'guarded'))).rejects.toThrow(/HTTP 401/);
    const wrong = createLake('rest', { uri, [CREDENTIAL]: 'thetis:not-the-secret' }, 'guarded');
    await expect(client.rows(wrong)).rejects.toThrow(/the OAuth server gave no token/);
    await client.rows(createLake('rest', { uri, [CREDENTIAL]: ICEBERG_REST.credential }, 'guarded'));
    const database = uniqueName('guarded');
    await client.rows(`CREATE DATABASE guarded.${database}`);
    await client.rows(`CREATE TABLE guarded.${database}.t AS SELECT 7 AS a`);
    expect(await column(`SELECT a FROM guarded.${database}.t`)).toEqual(['7']);
    const shown = [await client.rows('SHOW CREATE CATALOG guarded'), await client.rows('SHOW CATALOG guarded')];
    expect(JSON.stringify(shown) + server.output()).not.toMatch(/testbed-secret|not-the-secret/);
  });

  test('fetches a new token when the old one is refused', async () => {
    let [issued, oldestValid] = [0, 1];
    meddle = async ({ url, headers }, pass) => {
      if (url === '/v1/oauth/tokens') return [200, JSON.stringify({ access_token: `token-${++issued}` })];
      return Number(headers.authorization?.split('-')[1]) >= oldestValid ? pass() : [401, ''];
    };
    await client.rows(createLake('rest', { uri: relayUri(), [CREDENTIAL]: 'a:b', use_meta_cache: 'false' }, 'renewed'));
    const listed = await column('SHOW DATABASES FROM renewed');
    oldestValid = issued + 1;
    expect(await column('SHOW DATABASES FROM renewed')).toEqual(expect.arrayContaining(listed.slice(0, 1)));
    expect(issued).toBe(oldestValid);
  });

  test("takes the server's prefix, every page, and a second try", async () => {
    let isBusy = true;
    meddle = async ({ url }) => {
      if (url === '/v1/config?warehouse=w') return [200, '{"overrides": {"prefix": "tenant"}}'];
      if (url === '/v1/tenant/namespaces') return [200, '{"namespaces": [["a"]], "next-page-token": "n+1"}'];
      if (url !== '/v1/tenant/namespaces?pageToken=n%2B1') return [404, ''];
      isBusy = !isBusy;
      return isBusy ? [200, '{"namespaces": [["b"]]}'] : [503, ''];
    };
    await client.rows(createLake('rest', { uri: relayUri(), warehouse: 'w' }, 'paged'));
    expect(await column('SHOW DATABASES FROM paged')).toEqual(expect.arrayContaining(['a', 'b']));
  });

  test('follows no redirect, and does not repeat a token that the server quotes', async () => {
    meddle = async ({ headers }) => [307, JSON.stringify({ error: { message: headers.authorization } })];
    const sql = createLake('rest', { uri: relayUri(), 'iceberg.rest.oauth2.token': 'hush-hush' }, 'moved');
    await expect(client.rows(sql)).rejects.toThrow(/HTTP 307 \(Bearer \*XXX\)/);
  });

  test('reaches S3 with the keys that come with a table', async () => {
    const { 's3.endpoint': endpoint, 's3.access_key': id, 's3.secret_key': secret } = S3.properties;
    const config = { 's3.endpoint': endpoint, 's3.access-key-id': id, 's3.secret-access-key': secret };
    const { url } = await s3Folder();
    const vended = JSON.stringify([
      { prefix: 's3://', config: {} },
      { prefix: url, config },
    ]);
    meddle = async ({ headers }, pass) => {
      const [status, text] = await pass();
      if (!headers['x-iceberg-access-delegation']) return [status, text];
      return [status, text.replace(/^\{(?="metadata)/, `{"storage-credentials":${vended},`)];
    };
    const own = { type: 'iceberg', 'iceberg.catalog.type': 'rest', 'iceberg.rest.vended-credentials-enabled': 'true' };
    await client.rows(`CREATE CATALOG vended PROPERTIES (${propertyText({ ...own, uri: relayUri() })})`);
    const database = `vended.${uniqueName('vended')}`;
    await client.rows(`CREATE DATABASE ${database} PROPERTIES ('location' = '${url}/d')`);
    await client.rows(`CREATE TABLE ${database}.t AS SELECT 7 AS a`);
    expect(await column(`SELECT a FROM ${database}.t`)).toEqual(['7']);
  });

  test('refuses a view by name', async () => {
    meddle = async ({ url }, pass) => {
      if (url === '/v1/namespaces') return [200, '{"namespaces": [["d"]]}'];
      return url === '/v1/namespaces/d/views/v' ? [200, '{"metadata-location": "v.json", "metadata": {}}'] : pass();
    };
    await client.rows(createLake('rest', { uri: relayUri() }, 'viewed'));
    await expect(client.rows('SELECT * FROM viewed.d.v')).rejects.toThrow(/Iceberg view 'd.v' is not supported/);
    await expect(client.rows('SELECT * FROM viewed.d.w')).rejects.toThrow(/Unknown table 'w'/);
  });

  test('lists nested namespaces if it is asked to', async () => {
    const top = uniqueName('nested');
    meddle = async ({ url }, pass) =>
      url === '/v1/namespaces' ? [200, JSON.stringify({ namespaces: [[top]] })] : pass();
    await client.rows(createLake('rest', { 'iceberg.rest.nested-namespace-enabled': 'true' }, 'deep'));
    await client.rows(`CREATE DATABASE deep.\`${top}.inner\``);
    await client.rows(createLake('rest', { uri: relayUri(), 'iceberg.rest.nested-namespace-enabled': 'true' }, 'few'));
    await client.rows(`CREATE TABLE few.\`${top}.inner\`.t AS SELECT 7 AS a`);
    expect(await column('SHOW DATABASES FROM few')).toEqual(expect.arrayContaining([top, `${top}.inner`]));
    expect(await column(`SELECT a FROM few.\`${top}.inner\`.t`)).toEqual(['7']);
  });
});

test.runIf(WIDE)("a commit that Glue refuses for its table's version is made on top of the other", async () => {
  const [database, glue, rival] = [uniqueName('versioned'), await glueClient(), await server.connect()];
  const rivals = [`INSERT INTO glue.${database}.t VALUES (2)`];
  // Moto takes an update whatever its version.
  const strict = createServer(async (asked, reply) => {
    const body = await buffer(asked);
    if (asked.headers['x-amz-target'] === 'AWSGlue.UpdateTable') {
      for (const sql of rivals.splice(0)) await rival.rows(sql);
      const { Table } = await glue.send(new GetTableCommand({ DatabaseName: database, Name: 't' }));
      if ((JSON.parse(String(body)).VersionId ?? Table!.VersionId) !== Table!.VersionId)
        return void reply.writeHead(400).end('{"__type": "ConcurrentModificationException"}');
    }
    forward(GLUE.endpoint, { method: 'POST', headers: asked.headers }, (answer) =>
      answer.pipe(reply.writeHead(answer.statusCode!, answer.headers)),
    ).end(body);
  });
  onTestFinished(() => void strict.close());
  await once(strict.listen(0, '127.0.0.1'), 'listening');
  for (const sql of [
    createLake('glue'),
    createLake('glue', { 'glue.endpoint': `http://127.0.0.1:${(strict.address() as AddressInfo).port}` }, 'strict'),
    `CREATE DATABASE glue.${database} PROPERTIES ('location' = '${(await s3Folder()).url}')`,
    `CREATE TABLE glue.${database}.t (id INT)`,
    `INSERT INTO strict.${database}.t VALUES (1)`,
  ])
    await client.rows(sql);
  expect(await column(`SELECT id FROM strict.${database}.t ORDER BY id`)).toEqual(['1', '2']);
});

test.each([
  ['S3', s3Folder],
  ['HDFS', hdfsFolder],
])('a hadoop catalog in %s drops only what is its own', async (name, newFolder) => {
  const folder = await newFolder();
  await client.rows(createLake('hadoop', { warehouse: `${folder.url}/w` }, name));
  await client.rows(`CREATE DATABASE ${name}.d`);
  await folder.put('w/d/other/notes.txt', 'kept');
  for (const table of ['t', 't2']) await client.rows(`CREATE TABLE ${name}.d.${table} AS SELECT 7 AS a`);
  await client.rows(`DROP TABLE ${name}.d.t`);
  expect(await column(`SHOW TABLES FROM ${name}.d`)).toEqual(['t2']);
  expect(await column(`SELECT a FROM ${name}.d.t2`)).toEqual(['7']);
  await client.rows(`DROP TABLE ${name}.d.t2`);
  await expect(client.rows(`DROP DATABASE ${name}.d`)).rejects.toThrow(/not empty/);
  await expect(client.rows(`CREATE DATABASE ${name}.\`..\``)).rejects.toThrow(/\.\./);
  expect((await folder.names()).filter((file) => !file.endsWith('/'))).toEqual(['w/d/other/notes.txt']);
});

test.each([
  [{ 'iceberg.catalog.type': 'dlf' }, /type 'dlf' is not supported/],
  [{ 'iceberg.rest.sigv4-enabled': 'true' }, /Signing the requests/],
  [{ 'iceberg.rest.oauth2.scop': 'x' }, /Did you mean 'iceberg.rest.oauth2.scope'/],
  [{ uri: 'http://me:secret@127.0.0.1:1' }, /with no user, password or query$/],
  [{ 'iceberg.rest.security.type': 'oauth2' }, /credential' is missing/],
  [{ [CREDENTIAL]: '*XXX' }, /holds the mask/],
])('refuses %j', async (more, message) => {
  await expect(client.rows(createLake('rest', more, 'refused'))).rejects.toThrow(message);
});
