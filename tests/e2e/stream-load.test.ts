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
  ['gzip', gzipSync(text), { compress_type: 'gz' }],
  ['a content encoding', gzipSync(text), { 'content-encoding': 'gzip' }],
  ['quotes', '"1","茶",1\n2,"b","2"\n', { column_separator: ',', enclose: '"' }],
  ['a header line', `id\tname\tprice\n${text}`, { format: 'csv_with_names' }],
  [
    'JSON',
    '[{"id":1,"name":"茶","price":1},{"price":2,"name":"b","id":2}]',
    { format: 'json', strip_outer_array: 'true' },
  ],
  ['a mapping', '茶\t100\nb\t200\n', { columns: 'name, cents, id = cents / 100, price = cents / 100' }],
  ['headers over 16 KB', text, { where: `id IN (${Array.from({ length: 5000 }, (_, id) => id).join()})` }],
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

test('tolerates bad rows up to the ratio, counts each kind, and lists them at ErrorURL', async () => {
  const body = '1\ta\t1\n2\t<b>far too long</b>\t2\n3\tc\t3\n4\td\n5\tskipped\t5\n';
  const headers = { where: 'id != 5' };
  const counts = { NumberTotalRows: 5, NumberFilteredRows: 2, NumberUnselectedRows: 1 };
  const failed = await load(body, { ...headers, max_filter_ratio: '0.49' });
  expect(failed).toMatchObject({ ...counts, Status: 'Fail', NumberLoadedRows: 0 });
  expect(await stored()).toEqual([]);
  const reply = await load(body, { ...headers, max_filter_ratio: '0.5' });
  expect(reply).toMatchObject({ ...counts, Status: 'Success', Message: 'OK', NumberLoadedRows: 2 });
  expect(reply.FirstErrorMsg).toMatch(/line [24]\b/i);
  expect((await stored()).map(([id]) => id)).toEqual(['1', '3']);

  for (const { ErrorURL } of [failed, reply]) {
    const response = await fetch(String(ErrorURL));
    expect(response.headers.get('content-type')).toBe('text/plain; charset=utf-8');
    const lines = (await response.text()).trimEnd().split('\n');
    expect(lines).toHaveLength(2);
    expect((await sql.rows(`SHOW LOAD WARNINGS ON '${ErrorURL}'`)).map((row) => row.at(-1))).toEqual(lines);
    expect(lines).toContainEqual(expect.stringMatching(/(?=.*line 2\b)(?=.*column 'name').*<b>far too long/i));
    expect(lines).toContainEqual(expect.stringMatching(/line 4\b.*2 fields/i));
  }
});

test.each(['', '?file=', `?file=${'0'.repeat(32)}`, '?file=../format'])(
  'there is no error log at %j',
  async (query) => {
    const response = await fetch(`http://127.0.0.1:${server.httpPort}/api/_load_error_log${query}`);
    expect([response.status, await response.text()]).toEqual([404, expect.stringContaining('no such error log')]);
  },
);

test('ErrorURL has the host by which the client called', async () => {
  const reply = await server.streamLoad('shop', 't', 'bad', { host: 'localhost:81', 'x-forwarded-proto': 'https' });
  expect(reply.ErrorURL).toMatch(/^https:\/\/localhost:81\/api\/_load_error_log\?file=\w{32}$/);
});

test.each(['sync_mode', 'async_mode'])('group commit in %s keeps a bad load from its neighbours', async (mode) => {
  const bodies = Array.from({ length: 12 }, (_, id) => (id === 5 ? 'bad' : `${id}\ta\t1`));
  const replies = await Promise.all(bodies.map((body) => load(body, { group_commit: mode })));
  expect(replies.map(({ Status }) => Status)).toEqual(bodies.map((body) => (body === 'bad' ? 'Fail' : 'Success')));
  expect(replies[0]).toMatchObject({ GroupCommit: true, Label: expect.stringMatching(/^group_commit_/) });

  await sql.rows(`SET group_commit = ${mode}`);
  await sql.rows("INSERT INTO shop.t VALUES (5, 'a', 1)");
  expect((await stored()).map(([id]) => Number(id))).toEqual([...bodies.keys()]);
});

test('SHOW STREAM LOAD lists the latest loads of a database', async () => {
  await load(text, { label: 'shown-1', comment: 'nightly' });
  const { ErrorURL } = await load('bad', { label: 'shown-2' });
  const time = expect.stringMatching(/^\d{4}-\d\d-\d\d \d\d:/);
  const [from, message] = [['shop', 't', '127.0.0.1'], expect.stringContaining('filtered')];
  expect(await sql.rows("SHOW STREAM LOAD FROM shop WHERE Label LIKE 'shown-%' ORDER BY Label DESC")).toEqual([
    ['shown-2', ...from, 'Fail', message, ErrorURL, '1', '0', '1', '0', '3', time, time, 'root', ''],
    ['shown-1', ...from, 'Success', 'OK', 'N/A', '2', '2', '0', '0', '14', time, time, 'root', 'nightly'],
  ]);
  const failed = await sql.rows("SHOW STREAM LOAD FROM shop WHERE STATUS = 'FAIL' AND LABEL LIKE 'shown-%'");
  expect(failed.map(([label]) => label)).toEqual(['shown-2']);
});

async function loadBySql(statement: string, body: string | Buffer) {
  const headers = { authorization: basic('root:'), sql: statement };
  const response = await fetch(`http://127.0.0.1:${server.httpPort}/api/_http_stream`, {
    method: 'PUT',
    body,
    headers,
  });
  return (await response.json()) as Record<string, unknown>;
}

test.each<[string, string | Buffer]>([
  ['SELECT * FROM http_stream("format" = "csv")', text],
  ['SELECT * FROM http_stream("compress_type" = "gz");', gzipSync(text)],
  [
    `WITH LABEL by_sql (price, id, name) SELECT c1, c1 AS id, lower(c3) FROM http_stream("column_separator" = ",") WHERE c1 < 3`,
    '1,x,茶,y\n2,x,B,y\n3,x,C,y\n',
  ],
  // Each value reads the file's field, though a column has its name.
  [
    'SELECT price, name, id FROM http_stream("format" = "csv_with_names") WHERE id != 7',
    'id\tname\tprice\n1.0\t茶\t1\n2.0\tb\t2\n7\tc\t3\n',
  ],
  [
    'SELECT k, v, array_sum(array_map(x -> x * k, [1])) FROM http_stream("format" = "json", "read_json_by_line" = "true")',
    '{"k":1,"v":"茶"}\n{"k":2,"v":"b","id":9}',
  ],
])('_http_stream runs INSERT INTO shop.t %s', async (rest, body) => {
  expect(await loadBySql(`INSERT INTO shop.t ${rest}`, body)).toMatchObject({ Status: 'Success', NumberLoadedRows: 2 });
  expect(await stored()).toEqual([
    ['1', '茶', '1.00'],
    ['2', 'b', '2.00'],
  ]);
});

test('_http_stream fills only the columns that it names', async () => {
  const statement = 'INSERT INTO shop.t (id) SELECT id FROM http_stream("format" = "csv_with_names")';
  const rows = Array.from({ length: 50_000 }, (_, id) => `${id}\tname\n`).join('');
  expect(await loadBySql(statement, `id\tname\n${rows}`)).toMatchObject({ Status: 'Success' });
  expect(await sql.rows('SELECT count(DISTINCT id), count(name) FROM shop.t')).toEqual([['50000', '0']]);
});

test.each([
  ['t SELECT * FROM http_stream()', /with its database/],
  ['shop.t SELECT c1 FROM http_stream()', /1 values for 3 columns/],
  ['shop.t (id, nmae) SELECT c1, c2 FROM http_stream()', /Did you mean 'name'/],
  ['shop.t SELECT c1, c2, c4 FROM http_stream()', /'c4'/],
  ['shop.t SELECT * FROM http_stream() LIMIT 1', /More than a select list/],
  ['shop.t SELECT DISTINCT c1, c2, c3 FROM http_stream()', /More than a select list/],
  ['shop.t SELECT max(c1), c2, c3 FROM http_stream()', /aggregate/i],
  ['shop.t SELECT * FROM http_stream("formt" = "json")', /Did you mean 'format'/],
  ['shop.t SELECT * FROM http_stream("format" = "json")', /list the fields/],
])('_http_stream refuses INSERT INTO %s', async (rest, message) => {
  expect(await loadBySql(`INSERT INTO ${rest}`, text)).toMatchObject({
    Status: 'Fail',
    Message: expect.stringMatching(message),
  });
  expect(await stored()).toEqual([]);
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
  [`${text}\n3\tc\n`, {}, /too many filtered rows: 1 of 3.* line 4\b.* 2 fields/i],
  [`\n${text}\n\\N\tc\t3\n`, {}, /(?=.*column 'id').*line 5\b/i],
  [`${text}\n3\tfar too long a name\t3\n`, {}, /(?=.*too long)(?=.*column 'name').*line 4\b/i],
  ['1|a|1|\n', { column_separator: '|' }, /separator at its end/],
  [Buffer.from('1\ta\t1\n2\tcaf\xe9\t2\n', 'latin1'), {}, /line 2\b.*not valid UTF-8/i],
  [text, { label: 'no spaces' }, /A label must be/],
  [text, { label: 'x'.repeat(129) }, /A label must be/],
  [text, { timeout: 'soon' }, /'timeout' must be/],
  [text, { column_separator: '\\x1' }, /'column_separator' must be/],
  [text, { where: 'cost > 1' }, /WHERE.*'cost'/],
  [text, { format: 'avro' }, /'avro' is not supported/],
  [text, { max_filter_ratio: '10' }, /'max_filter_ratio' must be/],
  [text, { two_phase_commit: 'yes' }, /'two_phase_commit' must be/],
  [text, { group_commit: 'true' }, /'group_commit' must be/],
  [text, { txn_id: '4' }, /'txn_id' belongs to _stream_load_2pc/],
  [text, { sql: 'INSERT' }, /'sql' belongs to/],
  [text, { 'content-range': 'bytes 0-9/99' }, /'content-range' is not supported/],
  [text, { 'content-type': 'multipart/form-data; boundary=x' }, /form upload/],
  ['1\ta\tfree\n', { strict_mode: 'true' }, /column 'price'/],
  ['1,a,1\n', { column_seperator: ',' }, /'column_seperator' is unknown.*'column_separator'/],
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
