import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest';
import { type Client, startThetis, type ThetisServer } from '../support/thetis-server';

let server: ThetisServer;
let sql: Client;

beforeAll(async () => {
  server = await startThetis();
  sql = await server.connect();
  await sql.rows('CREATE DATABASE shop');
});
afterAll(() => server.stop());
beforeEach(async () => {
  await sql.rows('DROP TABLE IF EXISTS shop.t');
  await sql.rows('CREATE TABLE shop.t (id INT NOT NULL, name VARCHAR(12), price DECIMAL(6, 2))');
});

const basic = (credentials: string) => `Basic ${Buffer.from(credentials).toString('base64')}`;
const stored = () => sql.rows('SELECT * FROM shop.t ORDER BY id');

function put(body: string | Buffer, headers: Record<string, string> = {}, path = 'shop/t', method = 'PUT') {
  const url = `http://127.0.0.1:${server.httpPort}/api/${path}/_stream_load`;
  return fetch(url, { method, body, headers: { authorization: basic('root:'), ...headers } });
}
const load = async (...args: Parameters<typeof put>) => (await (await put(...args)).json()) as Record<string, unknown>;

test("loads tab-separated text, and gives Doris's reply", async () => {
  const body = '1\ttea, "hot"\t2.5\n2\t\\N\t\\N\n3\t\t0\n';
  const time = expect.any(Number);
  expect(await load(body, { label: 'first', comment: 'a note' })).toEqual({
    TxnId: expect.toSatisfy((id: number) => id > 0),
    Label: 'first',
    Comment: 'a note',
    TwoPhaseCommit: 'false',
    Status: 'Success',
    Message: 'OK',
    NumberTotalRows: 3,
    NumberLoadedRows: 3,
    NumberFilteredRows: 0,
    NumberUnselectedRows: 0,
    NumberNulledValues: 0,
    LoadBytes: body.length,
    LoadTimeMs: time,
    BeginTxnTimeMs: time,
    StreamLoadPutTimeMs: time,
    ReadDataTimeMs: time,
    WriteDataTimeMs: time,
    ReceiveDataTimeMs: time,
    CommitAndPublishTimeMs: time,
  });
  expect(await stored()).toEqual([
    ['1', 'tea, "hot"', '2.50'],
    ['2', null, null],
    ['3', '', '0.00'],
  ]);
});

const text = '1\t茶\t1\n2\tb\t2\n';

test.each<[string, string | Buffer, Record<string, string>]>([
  ['commas', text.replaceAll('\t', ','), { column_separator: ',' }],
  ['an escaped tab', text, { column_separator: '\\t', line_delimiter: '\\n' }],
  ['hexadecimal', '1\x01茶\x011\x022\x01b\x012', { column_separator: '\\x01', line_delimiter: '\\x02' }],
  ['several characters', '1||茶||1<eol>2||b||2<eol>', { column_separator: '||', line_delimiter: '<eol>' }],
  ['a UTF-8 separator', text.replaceAll('\t', '；'), { column_separator: Buffer.from('；').toString('latin1') }],
  ['a mark, CRLF and blank lines', '\ufeff1\t茶\t1\r\n\r\n\n2\tb\t2', {}],
  ['UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le'), {}],
  ['a form type', text, { 'content-type': 'application/x-www-form-urlencoded' }],
  ['a JSON type', text, { 'content-type': 'application/json' }],
  ['a malformed type', text, { 'content-type': 'csv' }],
  ['defaults and tuning', text, { format: 'CSV', max_filter_ratio: '0.0', strict_mode: 'false', exec_mem_limit: '1' }],
])('reads %s', async (_, body, headers) => {
  expect(await load(body, headers)).toMatchObject({ Status: 'Success', Message: 'OK' });
  expect(await stored()).toEqual([
    ['1', '茶', '1.00'],
    ['2', 'b', '2.00'],
  ]);
});

test('an empty body loads no rows', async () => {
  expect(await load('')).toMatchObject({ Status: 'Success', NumberLoadedRows: 0 });
});

test('counts the values that became NULL', async () => {
  expect(await load('1\ta\tfree\n2\tb\t2\n')).toMatchObject({
    Status: 'Success',
    NumberNulledValues: 1,
    Message: expect.stringContaining('became NULL'),
  });
  expect((await stored())[0]).toEqual(['1', 'a', null]);
});

test('a label loads once, but a failed load does not use it up', async () => {
  expect(await load('bad', { label: 'once' })).toMatchObject({ Status: 'Fail' });
  expect(await load(text, { label: 'once' })).toMatchObject({ Status: 'Success' });
  expect(await load(text, { label: 'once' })).toMatchObject({
    Status: 'Label Already Exists',
    ExistingJobStatus: 'FINISHED',
    NumberLoadedRows: 0,
  });
  expect(await stored()).toHaveLength(2);
});

test('loads with no label each get their own', async () => {
  const replies = await Promise.all(Array.from({ length: 10 }, () => load(text)));
  expect(replies.filter((reply) => reply.Status !== 'Success')).toEqual([]);
  expect(new Set(replies.map((reply) => reply.Label)).size).toBe(10);
  expect(await stored()).toHaveLength(20);
});

test.each<[string | Buffer, Record<string, string>, RegExp]>([
  [`${text}\n3\tc\n`, {}, /^Line 4 has 2 fields .* 3 columns/],
  [`\n${text}\n\\N\tc\t3\n`, {}, /column 'id' .* at line 5$/],
  [`${text}\n3\tfar too long a name\t3\n`, {}, /too long for column 'name' .* at line 4$/],
  ['1|a|1|\n', { column_separator: '|' }, /separator at its end/],
  [Buffer.from('1\ta\t1\n2\tcaf\xe9\t2\n', 'latin1'), {}, /^Line 2 is not valid UTF-8/],
  [gzipSync(text), {}, /compressed with gzip/],
  [text, { label: 'no spaces' }, /A label must be/],
  [text, { label: 'x'.repeat(129) }, /A label must be/],
  [text, { timeout: 'soon' }, /'timeout' must be/],
  [text, { column_separator: '\\x1' }, /'column_separator' must be/],
  [text, { columns: 'id,price,name' }, /'columns: id,price,name' is not supported/],
  [text, { where: 'id > 1' }, /'where: id > 1' is not supported/],
  [text, { enclose: '"' }, /'enclose: "' is not supported/],
  [text, { format: 'json' }, /'format: json' is not supported/],
  [text, { max_filter_ratio: '0.1' }, /'max_filter_ratio: 0.1' is not supported/],
  [text, { strict_mode: 'true' }, /'strict_mode: true' is not supported/],
  [text, { two_phase_commit: 'true' }, /'two_phase_commit: true' is not supported/],
])('fails whole, and says why (%#)', async (body, headers, message) => {
  const failure = { Status: 'Fail', Message: expect.stringMatching(message), NumberLoadedRows: 0 };
  expect(await load(body, headers)).toMatchObject(failure);
  expect(await stored()).toEqual([]);
});

test('names an unknown database, and a wrong method', async () => {
  expect((await load(text, {}, 'shpo/t')).Message).toContain("Did you mean 'shop'?");
  expect((await put(text, {}, 'shop/t', 'POST')).status).toBe(405);
});

test('takes the password of the MySQL account', async () => {
  await sql.rows("SET PASSWORD = PASSWORD('pä:ss')");
  for (const authorization of ['', basic('root:'), basic('root:pä'), basic('nobody:'), 'Bearer x']) {
    const response = await put(text, { authorization });
    expect([response.status, response.headers.get('www-authenticate')]).toEqual([401, 'Basic realm="Thetis"']);
  }
  expect(await load(text, { authorization: basic('root:pä:ss') })).toMatchObject({ Status: 'Success' });
  expect(await stored()).toHaveLength(2);
  await sql.rows("SET PASSWORD = PASSWORD('')");
});
