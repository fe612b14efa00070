import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { type Client, startThetis, type ThetisServer } from '../support/thetis-server';
import { createCatalog } from './connector-federation';
import { type Fixture, FIXTURES } from './connector-fixtures';

describe.each(FIXTURES)('a $connector catalog', ({ connector, create }) => {
  let source: Fixture;
  let server: ThetisServer;
  let client: Client;
  let table: (name: string, catalog?: string) => string;

  const expectRunning = (count: number) => expect.poll(() => source.countScans(), { timeout: 20_000 }).toBe(count);

  beforeAll(async () => {
    source = await create();
    await source.run("CREATE TABLE items (id int, name text, price int); INSERT INTO items VALUES (1, 'pen', 3)");
    table = (name, catalog = 'src') => `${catalog}.${source.database}.${name}`;
    server = await startThetis({ env: { TZ: 'Pacific/Chatham', THETIS_LOG_LEVEL: 'debug' } });
    client = await server.connect();
    await client.rows(createCatalog('src', source.properties()));
  });
  afterAll(async () => {
    await server?.stop();
    await source?.drop();
  });

  test('EXPLAIN shows the columns, the filter and the limit that the source is asked for', async () => {
    const plan = await client.rows(`EXPLAIN SELECT name FROM ${table('items')} WHERE price > 2 LIMIT 5`);
    expect(plan.join('\n').replace(/["`]/g, '')).toContain(
      `QUERY: SELECT name FROM ${source.database}.items WHERE price > 2 LIMIT 5`,
    );
  });

  describe.each(['SELECT n FROM sleepy', 'SELECT sum(n) FROM sleepy'])('%s ends at the source', (select) => {
    async function start(setting = 'query_timeout = 600') {
      const victim = await server.connect({ database: `src.${source.database}` });
      await victim.rows(`SET ${setting}`);
      const outcome = victim.rows(select).catch((error: Error) => error.message);
      await expectRunning(1);
      return { connection: victim.connection, outcome };
    }

    test('on KILL QUERY', async () => {
      const { connection, outcome } = await start();
      await client.rows(`KILL QUERY ${connection.threadId}`);
      expect(await outcome).toMatch(/cancel|kill|interrupt/i);
      await expectRunning(0);
    });

    test('on query_timeout', async () => {
      const { outcome } = await start('query_timeout = 3');
      expect(await outcome).toMatch(/time/i);
      await expectRunning(0);
    });

    test('when the client goes', async () => {
      const { connection } = await start();
      connection.destroy();
      await expectRunning(0);
    });
  });

  test('a pushed limit ends a scan that has no end', async () => {
    expect(await client.rows(`SELECT n FROM ${table('endless')} WHERE n > 6 LIMIT 2`)).toEqual([['7'], ['8']]);
    await expectRunning(0);
  });

  test('REFRESH finds a new column', async () => {
    await source.run('CREATE TABLE growing (a int); INSERT INTO growing VALUES (1)');
    expect(await client.rows(`SELECT * FROM ${table('growing')}`)).toEqual([['1']]);
    await source.run('ALTER TABLE growing ADD b int DEFAULT 2');
    await client.rows('REFRESH CATALOG src');
    expect(await client.rows(`SELECT * FROM ${table('growing')}`)).toEqual([['1', '2']]);
  });

  describe('with no REFRESH', () => {
    const retype = (name: string, column: string, type: string) =>
      source.run(`ALTER TABLE ${name} ${connector === 'mysql' ? `MODIFY ${column}` : `ALTER ${column} TYPE`} ${type}`);

    beforeAll(() => client.rows('CREATE DATABASE copies'));

    test.each([
      ['bare', 'SELECT v, k FROM $', [['1.2549', '1.6']]],
      ['computed', 'SELECT sum(v), max(k) FROM $', [['1.2549', '1.6']]],
      ['filtered', 'SELECT id FROM $ WHERE k = 1.6', [['1']]],
      ['copied', 'CREATE TABLE copies.copied AS SELECT * FROM $', [['1', '1.2549', '1.6']]],
    ])('a %s read follows a change of types', async (name, sql, expected) => {
      await source.run(`CREATE TABLE ${name} (id int, v numeric(5,2), k int); INSERT INTO ${name} VALUES (1, 1, 1)`);
      await client.rows(`SELECT * FROM ${table(name)}`);
      await retype(name, 'v', 'numeric(10,4)');
      await retype(name, 'k', 'numeric(5,1)');
      await source.run(`UPDATE ${name} SET v = 1.2549, k = 1.6`);
      const rows = await client.rows(sql.replace('$', table(name)));
      expect(name === 'copied' ? await client.rows('SELECT * FROM copies.copied') : rows).toEqual(expected);
    });

    test('a read follows dropped, renamed and added columns', async () => {
      const select = (items: string) => client.rows(`SELECT ${items} FROM ${table('shifting')}`);
      await source.run('CREATE TABLE shifting (a int, b int, c int); INSERT INTO shifting VALUES (1, 2, 3)');
      await select('*');
      await source.run('ALTER TABLE shifting DROP COLUMN a');
      expect(await select('*')).toEqual([['2', '3']]);
      await source.run('ALTER TABLE shifting RENAME COLUMN b TO d');
      await expect(select('b')).rejects.toThrow("Unknown column 'b'");
      expect(await select('d')).toEqual([['2']]);
      await source.run('ALTER TABLE shifting ADD e int DEFAULT 4');
      expect(await select('*')).toEqual([['2', '3', '4']]);
    });
  });

  test('ALTER takes effect at once, and DROP ends the catalog', async () => {
    await client.rows(createCatalog('draft', source.properties()));
    await client.rows('ALTER CATALOG draft RENAME other');
    const select = () => client.rows(`SELECT name FROM ${table('items', 'other')}`);
    expect(await select()).toEqual([['pen']]);
    await expect(client.rows("ALTER CATALOG other SET PROPERTIES ('password' = 'wrong')")).rejects.toThrow("'other'");
    expect(await select()).toEqual([['pen']]);
    await client.rows(`ALTER CATALOG other SET PROPERTIES ('exclude_database_list' = '${source.database}')`);
    await expect(select()).rejects.toThrow('Unknown database');
    await client.rows('DROP CATALOG other');
    await expect(select()).rejects.toThrow('Unknown catalog');
  });

  test('a query succeeds after the source has ended every session', async () => {
    await source.endSessions();
    expect(await client.rows(`SELECT name FROM ${table('items')}`)).toEqual([['pen']]);
  });

  test('survives kill -9, with its password in no file, log or output', async () => {
    const { user, password } = source;
    const { jdbc_url = '' } = source.properties({ parameters: `user=${user}&password=${password}` });
    await client.rows(createCatalog('in_url', { type: 'jdbc', jdbc_url }));
    const statements = [
      'SHOW CATALOGS',
      'SHOW CREATE CATALOG src',
      'SHOW CREATE CATALOG in_url',
      createCatalog('bad', { ...source.properties(), user: 'nobody' }),
      createCatalog('bad', { type: 'jdbc', jdbc_url: `${jdbc_url}&unknown=1` }),
      `CREATE CATALOG bad PROPERTIES ('password' = '${password}' 'type' = 'jdbc')`,
      'SHOW FULL PROCESSLIST',
    ];
    for (const sql of statements) expect(String(await client.rows(sql).catch(String)), sql).not.toContain(password);

    await server.kill();
    expect(server.output()).not.toContain(password);
    const entries = readdirSync(server.dataDir, { recursive: true, withFileTypes: true });
    const files = entries.filter((entry) => entry.isFile()).map(({ parentPath, name }) => join(parentPath, name));
    expect(files.length).toBeGreaterThan(0);
    expect(files.filter((file) => readFileSync(file).includes(password))).toEqual([]);

    server = await server.restart();
    client = await server.connect();
    const sql = `SELECT a.name, b.price FROM ${table('items')} a JOIN ${table('items', 'in_url')} b USING (id)`;
    expect(await client.rows(sql)).toEqual([['pen', '3']]);
  });
});
