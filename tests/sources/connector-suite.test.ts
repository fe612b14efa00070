import type { Connector, ScanRequest } from '@thetis/connector-api';
import { comparison, type Expr, literal } from '@thetis/query-tree';
import { BOOLEAN, INT, STRING } from '@thetis/types';
import { afterAll, afterEach, beforeAll, describe, expect, test, vi } from 'vitest';
import { holdToContract, never } from './connector-contract';
import { type Fixture, FIXTURES } from './connector-fixtures';

const PATIENCE = { timeout: 20_000 };

describe.each(FIXTURES)('the $connector connector', ({ connector: name, create }) => {
  let source: Fixture;
  const { type, can, open, tableOf, scanOf, ...contract } = holdToContract<Connector>({
    connector: name,
    source: () => source,
    items: 'Items',
    async idsOf(connector, request) {
      const lines = await read(connector, { ...request, columns: request.columns.slice(0, 1) });
      return lines.trimEnd().split('\n').map(Number);
    },
  });

  const openThroughProxy = (parameters = '') =>
    contract.openThroughProxy((port) => source.properties({ port, parameters }));

  async function read(connector: Connector, request: ScanRequest, signal = new AbortController().signal) {
    const chunks: Uint8Array[] = [];
    for (const split of (await connector.splits(request, 1, signal)).splits) {
      for await (const chunk of connector.read(JSON.parse(JSON.stringify(split)), signal)) chunks.push(chunk);
    }
    return Buffer.concat(chunks).toString();
  }

  async function startReading(connector: Connector, table: string, signal = never) {
    const split = { request: await scanOf(table), key: table, format: 'csv' } as const;
    const chunks = connector.read(split, signal)[Symbol.asyncIterator]();
    await chunks.next();
    return chunks;
  }

  const drain = async (chunks: AsyncIterator<Uint8Array>) => {
    while (!(await chunks.next()).done);
  };
  const expectRunning = (count: number) => expect.poll(() => source.countScans(), PATIENCE).toBe(count);

  beforeAll(async () => {
    source = await create();
    await source.run(`CREATE TABLE "Items" ("Id" int PRIMARY KEY, "a ""b"" c" text)`);
    const texts = ['plain', '', '\\N', 'a,b', 'say "hi"', 'two\r\nlines', ' é😀\\ '];
    await source.run(`INSERT INTO "Items" VALUES (0, NULL), ${texts.map((text, at) => `(${at + 1}, '${text}')`)}`);
    await source.analyze('Items');
  });
  afterEach(() => void vi.unstubAllEnvs());
  afterAll(() => source.drop());

  test('lists tables and views', async () => {
    expect(await open().listTables(source.database, never)).toEqual([
      { name: 'Items', kind: 'table' },
      { name: 'endless', kind: 'view' },
      { name: 'sleepy', kind: 'view' },
    ]);
  });

  test('describes a table, whose name may be in mixed case', async () => {
    expect((await tableOf('Items')).columns).toMatchObject([
      { name: 'Id', type: INT, nullable: false, key: true },
      { name: 'a "b" c', type: STRING, nullable: true, key: false },
    ]);
  });

  test('finds no table and no database in another letter case', async () => {
    expect(await open().getTable(source.database, 'items', never)).toBeUndefined();
    expect(await open().listTables(source.database.toUpperCase(), never)).toEqual([]);
  });

  test('can show only the database of its URL', async () => {
    expect(await open({ only_specified_database: 'true' }).listDatabases(never)).toEqual([source.database]);
  });

  test('reads CSV in which NULL, empty text and the text \\N differ', async () => {
    expect(await read(open(), await scanOf('Items'))).toBe(
      '0,\\N\n1,plain\n2,\n3,"\\N"\n4,"a,b"\n5,"say ""hi"""\n6,"two\r\nlines"\n7, é😀\\ \n',
    );
  });

  test('reads a 1 for each row when no column is wanted', async () => {
    expect(await read(open(), { ...(await scanOf('Items')), columns: [] })).toBe('1\n'.repeat(8));
  });

  can('filter-pushdown')('applies a filter that it does not hand back', async () => {
    const request = await scanOf('Items');
    const filter = comparison('<', request.columns[0]!, literal(INT, '2'));
    const { accepted, remainder } = type.pushdown.offer(request.table, { filters: [filter] });
    expect(remainder).toEqual([]);
    expect(await read(open(), { ...request, pushed: accepted })).toBe('0,\\N\n1,plain\n');
  });

  can('limit-pushdown')('takes a limit only when no filter remains', async () => {
    const request = await scanOf('Items');
    const { accepted, limitGuaranteed } = type.pushdown.offer(request.table, { filters: [], limit: 3 });
    expect(limitGuaranteed).toBe(true);
    expect(await read(open(), { ...request, columns: [], pushed: accepted })).toBe('1\n1\n1\n');

    const local: Expr = { kind: 'call', type: BOOLEAN, name: 'regexp', args: [request.columns[1]!] };
    expect(type.pushdown.offer(request.table, { filters: [local], limit: 3 })).toEqual({
      accepted: { filters: [] },
      remainder: [local],
      limitGuaranteed: false,
    });
  });

  can('cancellation')('an abort ends a statement that has yielded no row', async () => {
    const controller = new AbortController();
    const reading = read(open(), await scanOf('sleepy'), controller.signal);
    await expectRunning(1);
    controller.abort(new Error('enough'));
    await expect(reading).rejects.toBe(controller.signal.reason);
    await expectRunning(0);
  });

  can('cancellation')('an abort ends a statement whose reader has stalled', async () => {
    const controller = new AbortController();
    const chunks = await startReading(open(), 'endless', controller.signal);
    await expectRunning(1);
    controller.abort(new Error('enough'));
    await expectRunning(0);
    await expect(drain(chunks)).rejects.toBe(controller.signal.reason);
  });

  can('cancellation')('leaving early ends the statement, and frees the only connection', async () => {
    const connector = open({ connection_pool_max_size: '1' });
    const chunks = await startReading(connector, 'endless');
    await chunks.return?.();
    await expectRunning(0);
    await connector.check(never);
  });

  test('a wait for a connection ends with an abort, with the time limit, or with a free connection', async () => {
    const impatient = open({ connection_pool_max_size: '1', connection_pool_max_wait_time: '20' });
    const held = await startReading(impatient, 'endless');
    await expect(impatient.check(never)).rejects.toThrow('connection_pool_max_size');
    await held.return?.();

    const patient = open({ connection_pool_max_size: '1', connection_pool_max_wait_time: '600000' });
    const chunks = await startReading(patient, 'endless');
    const controller = new AbortController();
    const [aborted, served] = [patient.check(controller.signal), patient.check(never)];
    controller.abort(new Error('enough'));
    await expect(aborted).rejects.toBe(controller.signal.reason);
    await chunks.return?.();
    await served;
  });

  test('many scans share a few connections', async () => {
    const connector = open({ connection_pool_max_size: '2', connection_pool_max_wait_time: '60000' });
    const request = { ...(await scanOf('Items')), columns: [] };
    const results = await Promise.all(Array.from({ length: 20 }, () => read(connector, request)));
    expect(results).toEqual(Array(20).fill('1\n'.repeat(8)));
  });

  test('closing lets a scan go on, and refuses new work', async () => {
    const connector = open();
    const chunks = await startReading(connector, 'endless');
    await connector.close();
    for (let count = 0; count < 20; count++) expect((await chunks.next()).done).toBe(false);
    await expect(connector.check(never)).rejects.toThrow('changed or dropped');
    await chunks.return?.();
  });

  test('a connection lost in a scan fails it', async () => {
    const { proxy, connector } = await openThroughProxy();
    const chunks = await startReading(connector, 'endless');
    proxy.cut();
    await expect(drain(chunks)).rejects.toMatchObject({ code: 'source-failed', message: /'shop'/ });
    await connector.check(never);
  });

  test('a session that the source ends in a scan fails it', async () => {
    const chunks = await startReading(open(), 'endless');
    await source.endSessions();
    await expect(drain(chunks)).rejects.toMatchObject({ code: 'source-failed' });
  });

  test('an idle connection that was ended, cut or frozen is replaced', async () => {
    const { proxy, connector } = await openThroughProxy(source.shortConnectTimeout);
    for (const fault of [source.endSessions, proxy.cut, proxy.freeze]) {
      await connector.check(never);
      await fault();
      expect(await connector.listDatabases(never)).toContain(source.database);
    }
  });

  test('a source that never answers times out', async () => {
    const { proxy, connector } = await openThroughProxy(source.shortConnectTimeout);
    proxy.silence();
    await expect(connector.check(never)).rejects.toThrow(/Catalog 'shop' .* no answer within 2000 ms/);
  });

  test('a table that is gone fails its scan with the cause', async () => {
    const request = await scanOf('Items');
    const table = { ...request.table, sourcePath: [source.database, 'gone'] };
    await expect(read(open(), { ...request, table })).rejects.toThrow(/'shop' could not read .*gone.* exist/);
  });

  test('a wrong password fails by the name of the catalog, and is not shown', async () => {
    const error = await open({ password: 'not-the-secret' })
      .check(never)
      .catch((thrown) => thrown);
    expect(error).toMatchObject({ code: 'source-failed' });
    expect(error.message).toMatch(/^Catalog 'shop' .*(password authentication failed|Access denied)/);
    expect(error.stack).not.toContain('not-the-secret');
  });

  test('takes nothing from the environment', async () => {
    vi.stubEnv('PGOPTIONS', '-c no_such_setting=1');
    vi.stubEnv('PGSSLMODE', 'require');
    vi.stubEnv('PGPASSWORD', source.password);
    vi.stubEnv('MYSQL_PWD', source.password);
    await open().check(never);
    await expect(open({ password: '' }).check(never)).rejects.toMatchObject({ code: 'source-failed' });
  });

  test('never falls back on plain text when TLS is required', async () => {
    const connector = open(source.properties({ parameters: source.requireTls }));
    await expect(connector.check(never)).rejects.toThrow(/does not support (SSL|secure)/);
  });
});
