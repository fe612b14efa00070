import { createHash } from 'node:crypto';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, relative } from 'node:path';
import { ListMultipartUploadsCommand } from '@aws-sdk/client-s3';
import { escapeGlob, openStorage, type Storage, storageSpec } from '@thetis/storage';
import { HDFS, reservePort, S3, s3Client } from '@thetis/testbed';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { breakingProxy, isDownload } from '../support/breaking-proxy';
import { hdfsFolder, type RemoteFolder, s3Folder } from '../support/remote-files';

const { signal } = new AbortController();
const root = mkdtempSync(join(tmpdir(), 'thetis-storage-'));
afterAll(() => rmSync(root, { recursive: true }));

async function localFolder(): Promise<RemoteFolder> {
  const top = mkdtempSync(join(root, 'f-'));
  return {
    url: `file://${top}`,
    properties: {},
    async put(name, content) {
      mkdirSync(dirname(join(top, name)), { recursive: true });
      writeFileSync(join(top, name), content);
    },
    get: async (name) => readFileSync(join(top, name)),
    names: async () =>
      readdirSync(top, { recursive: true, withFileTypes: true })
        .flatMap((entry) => (entry.isFile() ? relative(top, join(entry.parentPath, entry.name)) : []))
        .sort(),
  };
}

function open(url: string, properties: Record<string, string>): Storage {
  const storage = openStorage(storageSpec(undefined, [`${url}/x`], properties), { fileRoots: root });
  onTestFinished(() => storage.close());
  return storage;
}

const noise = (length: number) => createHash('shake256', { outputLength: length }).update('seed').digest();

async function* chunksOf(content: Buffer) {
  for (let at = 0; at < content.length; at += 300_000) yield content.subarray(at, at + 300_000);
}

async function collected(bytes: AsyncIterable<Uint8Array>) {
  const chunks = [];
  for await (const chunk of bytes) chunks.push(chunk);
  return Buffer.concat(chunks);
}

const ODD_NAME = 'odd/a b+c%20&d=é#[1]*?.csv';
const PARTS = Array.from({ length: 12 }, (_, index) => `parts/p${index + 1}`);

describe.each([
  ['S3', s3Folder],
  ['HDFS', hdfsFolder],
  ['local files', localFolder],
])('%s', (_, newFolder) => {
  let folder: RemoteFolder;
  const storage = () => open(folder.url, folder.properties);
  const listed = async (pattern: string) =>
    (await storage().list(`${folder.url}/${pattern}`, signal)).map(({ location }) =>
      location.slice(folder.url.length + 1),
    );

  beforeAll(async () => {
    folder = await newFolder();
    const names = ['t/a.csv', 't/b.txt', 't/_SUCCESS', 't/.a.crc', 't/d=1/c.csv', 't/d=2/e/f.csv', ODD_NAME, ...PARTS];
    await Promise.all(names.map((name) => folder.put(name, name)));
  });

  test('lists by glob', async () => {
    expect(await listed('t/*')).toEqual(['t/a.csv', 't/b.txt']);
    expect(await listed('t/d=*/*.csv')).toEqual(['t/d=1/c.csv']);
    expect(await listed('t/**/*.csv')).toEqual(['t/a.csv', 't/d=1/c.csv', 't/d=2/e/f.csv']);
    expect(await listed('{t/a.csv,parts/p{9..10},none}')).toEqual(['parts/p10', 'parts/p9', 't/a.csv']);
    expect(await listed('parts/p*')).toEqual(PARTS.toSorted());
    expect(await listed('t/_SUCCESS')).toEqual(['t/_SUCCESS']);
    for (const pattern of ['none', 'none/*', 't/a.csv/*']) expect(await listed(pattern)).toEqual([]);
    for (const pattern of ['t', 't/']) await expect(listed(pattern)).rejects.toThrow('is a folder; end it with /*');
  });

  test('keeps every character of a name', async () => {
    expect(await listed('odd/*')).toEqual([ODD_NAME]);
    const [file] = await storage().list(escapeGlob(`${folder.url}/${ODD_NAME}`), signal);
    expect(String(await collected(storage().read(file, signal)))).toBe(ODD_NAME);
    await storage().write(`${folder.url}/w/${ODD_NAME}`, chunksOf(Buffer.from('written')), signal);
    expect(String(await folder.get(`w/${ODD_NAME}`))).toBe('written');
  });

  test('tells apart names that Unicode composes alike', async () => {
    const names = ['\u00e9 %41', 'e\u0301 %41'];
    const at = (name: string) => `${folder.url}/accents/${name}/f`;
    for (const name of names) await storage().write(at(name), chunksOf(Buffer.from(name)), signal);
    for (const name of names) {
      const file = await storage().stat(at(name), signal);
      expect(String(await collected(storage().read(file!, signal)))).toBe(name);
    }
  });

  test('lists a folder from a name on', async () => {
    const { files } = await storage().listFolder(`${folder.url}/parts`, signal, 'p7');
    expect(files.map(({ location }) => location.slice(-2))).toEqual(['p8', 'p9']);
  });

  test('writes, reads ranges, replaces and deletes', async () => {
    const [location, content] = [`${folder.url}/new/big`, noise(9_000_000)];
    expect(await storage().write(location, chunksOf(content), signal)).toBe(content.length);
    expect((await folder.get('new/big')).equals(content)).toBe(true);
    const [file] = await storage().list(`${folder.url}/new/b*`, signal);
    expect(await storage().stat(location, signal)).toEqual(file);
    expect((await collected(storage().read(file, signal))).equals(content)).toBe(true);
    expect(await collected(storage().read(file, signal, { start: 8_999_990, end: 1e9 }))).toEqual(
      content.subarray(-10),
    );

    await storage().write(location, chunksOf(Buffer.alloc(0)), signal);
    expect(await folder.get('new/big')).toHaveLength(0);
    await expect(collected(storage().read(file, signal))).rejects.toThrow(
      `Could not read '${location}': it was changed`,
    );
    await storage().delete(location, signal);
    await storage().delete(location, signal);
    expect(await storage().stat(location, signal)).toBeUndefined();
  });

  test('a write that fails or is cancelled leaves the old file, and nothing else', async () => {
    const own = await newFolder();
    await own.put('kept', 'old');
    const failure = new Error('The source failed');
    const cancel = new AbortController();
    async function* failing(size: number, fail: () => void) {
      yield* chunksOf(noise(size));
      fail();
    }
    const write = (bytes: AsyncIterable<Uint8Array>) =>
      open(own.url, own.properties).write(`${own.url}/kept`, bytes, cancel.signal);
    const broken = failing(9_000_000, () => {
      throw failure;
    });
    await expect(write(broken)).rejects.toBe(failure);
    await expect(write(failing(10, () => cancel.abort(failure)))).rejects.toBe(failure);
    expect(String(await own.get('kept'))).toBe('old');
    expect(await own.names()).toEqual(['kept']);
    if (!own.url.startsWith('s3')) return;
    const uploads = await (await s3Client()).send(new ListMultipartUploadsCommand({ Bucket: own.url.slice(5) }));
    expect(uploads.Uploads ?? []).toEqual([]);
  });
});

describe.each([
  ['S3', s3Folder, 's3.endpoint', S3.endpoint],
  ['HDFS', hdfsFolder, 'dfs.namenode.http-address', `http://${HDFS.properties['dfs.namenode.http-address']}`],
])('%s over a bad connection', (_, newFolder, property, origin) => {
  const content = noise(400_000);

  async function breaking(onBreak: (folder: RemoteFolder) => Promise<void> | void) {
    const [folder, proxy] = [await newFolder(), await breakingProxy(origin)];
    onTestFinished(proxy.close);
    await folder.put('file', content);
    proxy.fault = (asked, answer, reply) => {
      if (!isDownload(asked, answer)) return false;
      reply.writeHead(answer.statusCode!, answer.headers);
      void collected(answer).then(async (body) => {
        if (body.length <= 90_000) return reply.end(body);
        await onBreak(folder);
        reply.write(body.subarray(0, 90_000), () => reply.socket?.end());
      });
      return true;
    };
    const storage = open(folder.url, { ...folder.properties, [property]: proxy.origin });
    return collected(storage.read((await storage.stat(`${folder.url}/file`, signal))!, signal));
  }

  test('goes on from where it broke', async () => {
    let breaks = 0;
    expect((await breaking(() => void breaks++)).equals(content)).toBe(true);
    expect(breaks).toBeGreaterThanOrEqual(4);
  });

  test('never joins two versions', async () => {
    await expect(breaking((folder) => folder.put('file', Buffer.alloc(content.length)))).rejects.toThrow(
      'it was changed',
    );
  });
});

test('S3: both spellings, URLs, wrong keys and a missing bucket', async () => {
  const folder = await s3Folder();
  await folder.put('a', 'one');
  const { 's3.access_key': accessKey, 's3.secret_key': secretKey } = S3.properties;
  const old = { AWS_ENDPOINT: S3.endpoint.slice(7), AWS_ACCESS_KEY: accessKey, AWS_SECRET_KEY: secretKey };
  const find = (url: string, properties: Record<string, string>, name = '*') =>
    open(url, properties).list(`${url}/${name}`, signal);
  expect(await find(folder.url, old)).toMatchObject([{ location: `${folder.url}/a`, size: 3 }]);
  const url = `${S3.endpoint}/${folder.url.slice(5)}`;
  expect(await find(url, { ACCESS_KEY: accessKey, SECRET_KEY: secretKey })).toMatchObject([{ location: `${url}/a` }]);
  await expect(find(folder.url, { ...old, AWS_SECRET_KEY: 'wrong-secret' })).rejects.toThrow('SignatureDoesNotMatch');
  await expect(find(folder.url, { ...old, AWS_SECRET_KEY: 'wrong-secret' }, 'a')).rejects.toThrow('check the keys');
  await expect(find('s3://no-such-bucket', old, 'a')).rejects.toThrow('NoSuchBucket');
});

test('S3: sends the given token, and with no keys takes none from the environment', async () => {
  const [folder, proxy] = [await s3Folder(), await breakingProxy(S3.endpoint)];
  onTestFinished(proxy.close);
  onTestFinished(() => void vi.unstubAllEnvs());
  vi.stubEnv('AWS_ACCESS_KEY_ID', S3.properties['s3.access_key']);
  vi.stubEnv('AWS_SECRET_ACCESS_KEY', S3.properties['s3.secret_key']);
  async function headersSent(properties: Record<string, string>) {
    let sent = {};
    proxy.fault = ({ headers }) => !(sent = headers);
    await Promise.allSettled([
      open(folder.url, { ...properties, 's3.endpoint': proxy.origin }).list(`${folder.url}/*`, signal),
    ]);
    expect(sent).toHaveProperty('host');
    return sent;
  }
  expect(await headersSent({})).not.toHaveProperty('authorization');
  expect(await headersSent({ ...S3.properties, 's3.session_token': 'short-lived' })).toHaveProperty(
    'x-amz-security-token',
    'short-lived',
  );
});

test('HDFS: finds the active name node, and acts as the given user', async () => {
  const address = HDFS.properties['dfs.namenode.http-address'];
  const [folder, standby] = [await hdfsFolder(), await breakingProxy(`http://${address}`)];
  onTestFinished(standby.close);
  standby.fault = (_asked, _answer, reply) => {
    reply.writeHead(403).end('{"RemoteException":{"exception":"StandbyException","message":"In state standby"}}');
    return true;
  };
  await folder.put('a', 'one');
  const url = folder.url.replace(HDFS.url, 'hdfs://Main');
  const storage = open(url, {
    username: 'guest',
    'dfs.nameservices': 'Main',
    'dfs.ha.namenodes.Main': 'down, standby, active',
    'dfs.namenode.http-address.Main.down': `127.0.0.1:${await reservePort()}`,
    'dfs.namenode.http-address.Main.standby': standby.origin,
    'dfs.namenode.http-address.Main.active': address,
  });
  const [file] = await storage.list(`${url}/*`, signal);
  expect(String(await collected(storage.read(file, signal)))).toBe('one');
  await expect(storage.write(`${url}/b`, chunksOf(noise(3_000_000)), signal)).rejects.toThrow(
    'Permission denied: user=guest',
  );
});
