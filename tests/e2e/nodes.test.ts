import { statfs, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { useFreshDatabase } from './fresh-database';

const { connect, dataDir, lines, records, restart, run } = useFreshDatabase();

const PATIENTLY = { timeout: 30_000 };
const valueOf = async (key: string) => (await records(`ADMIN SHOW FRONTEND CONFIG LIKE '${key}'`))[0]?.Value;
const set = (values: string) => run(`ADMIN SET FRONTEND CONFIG (${values})`);
const mixWorker = async () => (await records("SHOW BACKENDS WHERE NodeRole = 'mix'"))[0]!;

describe('the listings of nodes', () => {
  test('describe the mix worker and its disk', async () => {
    const { bsize, blocks } = await statfs(dataDir());
    const [backend] = await records("SELECT * FROM backends() WHERE NodeRole = 'mix'");
    expect(backend).toMatchObject({
      Host: '127.0.0.1',
      Alive: '1',
      SystemDecommissioned: '0',
      TotalCapacity: String(bsize * blocks),
      ErrMsg: '',
    });
    expect(Object.keys(await mixWorker())).toEqual(Object.keys(backend!));
    expect(await mixWorker()).toMatchObject({ BackendId: backend!.BackendId, Alive: 'true' });
    expect((await fetch(`http://${backend!.Host}:${backend!.HttpPort}/api/health`)).status).toBe(200);

    await run('CREATE TABLE t AS SELECT 1 AS n');
    const files = ['store.duckdb', 'store.duckdb.wal'].map((name) => join(dataDir(), name));
    const unaccounted = async () => {
      const sizes = await Promise.all(files.map((file) => stat(file).catch(() => ({ size: 0 }))));
      const [shown] = await lines("SELECT DataUsedCapacity FROM backends() WHERE NodeRole = 'mix'");
      return sizes.reduce((total, { size }) => total + size, 0) - Number(shown);
    };
    await expect.poll(unaccounted, PATIENTLY).toBe(0);
  });

  test("mark the session's frontend, and give times in its zone", async () => {
    await run("SET time_zone = '+09:00'");
    expect(
      await lines(`SELECT QueryPort = @@port, Alive, IsMaster, ClusterId > 0, LastStartTime <= LastHeartbeat,
        abs(timestampdiff(SECOND, LastHeartbeat, now())) < 600 FROM frontends() WHERE CurrentConnected = 'Yes'`),
    ).toEqual(['1 true true 1 1 1']);
    expect(await lines('SELECT d.DirType FROM frontends_disks() d JOIN frontends() USING (Name)')).toEqual(['meta']);
    expect(await records('SHOW FRONTENDS DISKS')).toMatchObject([{ Host: '127.0.0.1' }]);
    expect(await records("SHOW PROC '/frontends'")).toMatchObject([{ CurrentConnected: 'Yes' }]);
  });

  test('show all five services', async () => {
    expect(await lines("SELECT DISTINCT Service FROM services() WHERE State = 'RUNNING'")).toEqual([
      'catalog-svc',
      'gateway',
      'load-svc',
      'scan-workers',
      'stats-svc',
    ]);
    expect(await records("SHOW SERVICES LIKE 'load%'")).toMatchObject([{ Service: 'load-svc', ErrMsg: '' }]);
  });
});

test('ALTER SYSTEM keeps the mix worker and live gateways, and names what it refuses', async () => {
  const { BackendId, HttpPort } = await mixWorker();
  const [port] = await lines('SELECT @@port');
  const refusals: [string, RegExp][] = [
    [`DECOMMISSION BACKEND "${BackendId}"`, /mix/],
    [`DROP BACKEND "127.0.0.1:${HttpPort}"`, /mix/],
    [`DROPP BACKEND ${BackendId}`, /mix/],
    [`DROP FOLLOWER "127.0.0.1:${port}"`, /^Cannot drop node/],
    ['DECOMMISSION BACKEND "127.0.0.1:1"', /^Unknown backend '127.0.0.1:1': .* SHOW BACKENDS/],
    ['ADD BACKEND "127.0.0.1:1"', /a worker registers itself/],
    ['ADD FOLLOWER "127.0.0.1:1"', /^ALTER SYSTEM ADD FOLLOWER is not supported/],
    ['MODIFY BACKEND "1" SET ("disable_query" = "true")', /^ALTER SYSTEM MODIFY BACKEND is not supported/],
  ];
  for (const [clause, message] of refusals)
    await expect(run(`ALTER SYSTEM ${clause}`), clause).rejects.toThrow(message);
  await run(`ALTER SYSTEM ADD BACKEND "127.0.0.1:${HttpPort}"`);
  expect(await mixWorker()).toMatchObject({ BackendId, Alive: 'true', SystemDecommissioned: 'false' });
});

describe('the configuration', () => {
  test("shows the processes' own settings, under Doris's names too", async () => {
    expect(await records("SHOW FRONTEND CONFIG LIKE 'qe_max%'")).toEqual([
      {
        Key: 'qe_max_connection',
        Value: '1024',
        Type: 'int',
        IsMutable: 'true',
        MasterOnly: 'false',
        Comment: 'The same as max_connections',
      },
    ]);
    expect([await valueOf('query_port')]).toEqual(await lines('SELECT @@port'));
    const { BackendId, HttpPort } = await mixWorker();
    expect(await records(`SHOW BACKEND CONFIG LIKE 'data_dir' FROM ${BackendId}`)).toEqual([
      { BackendId, Host: '127.0.0.1', Key: 'data_dir', Value: dataDir(), Type: 'String', IsMutable: 'false' },
    ]);
    expect(await records(`SHOW BACKEND CONFIG LIKE 'http_port' FROM ${BackendId}`)).toMatchObject([
      { Value: HttpPort },
    ]);
    await expect(run('SHOW BACKEND CONFIG FROM 999')).rejects.toThrow("Unknown backend '999'");
  });

  test('changes nothing if one value is refused', async () => {
    const refusals: [string, RegExp][] = [
      ['"qe_max_connection" = "0"', /'qe_max_connection' must be a whole number from 1 to 100000, not "0"/],
      ['"query_port" = "1"', /'query_port' is not mutable: .* --mysql-port/],
      ['"secret_key" = "a-new-secret-of-some-length"', /^Config 'secret_key' is not mutable: [\w -]+$/],
      ['"disable_balanse" = "true"', /'disable_balanse' is not supported. Did you mean 'disable_balance'/],
      ['"disable_balance" = "perhaps"', /'disable_balance' cannot be set to 'perhaps'/],
      ['"dynamic_partition_enable" = "false"', /dynamic_partition_enable = false is not supported/],
    ];
    for (const [values, message] of refusals) {
      await expect(set(`"drain_timeout" = "7", "recycle_bin_expiry" = "7", ${values}`)).rejects.toThrow(message);
    }
    expect([await valueOf('drain_timeout'), await valueOf('recycle_bin_expiry')]).not.toContain('7');
  });

  test('limits connections at once', async () => {
    await set('"qe_max_connection" = "1"');
    await expect(connect()).rejects.toThrow('Too many connections: the limit is 1');
    await set('"max_connections" = "1024"');
    expect(await (await connect()).lines('SELECT 1')).toEqual(['1']);
  });

  test('empties the recycle bin by a new expiry, at a new interval', async () => {
    await run('CREATE TABLE gone AS SELECT 1 AS n', 'DROP TABLE gone');
    const binned = () => lines("SHOW CATALOG RECYCLE BIN WHERE Name = 'gone'");
    expect(await binned()).toHaveLength(1);
    await set('"catalog_trash_expire_second" = "0", "dynamic_partition_check_interval_seconds" = "1"');
    await expect.poll(binned, PATIENTLY).toEqual([]);
    expect(await records("SHOW FRONTEND CONFIG LIKE 'recycle%'")).toMatchObject([{ Value: '0', MasterOnly: 'true' }]);
  });
});

test('a restart forgets the configuration, keeps the ids of nodes, and gives no connection id again', async () => {
  await run('ADMIN SET ALL FRONTENDS CONFIG ("disable_balance" = "TRUE", "sys_log_level" = "ERROR")');
  expect([await valueOf('disable_balance'), await valueOf('log_level')]).toEqual(['true', 'error']);
  const [connection] = await lines('SELECT connection_id()');
  const { BackendId } = await mixWorker();

  const secret = 'never-to-be-shown-anywhere';
  await restart(['--secret-key', secret]);
  expect(await valueOf('disable_balance')).toBe('false');
  expect(await valueOf('log_level')).not.toBe('error');
  expect(await mixWorker()).toMatchObject({ BackendId });
  expect(await lines(`SELECT connection_id() > ${connection}`)).toEqual(['1']);
  expect(await valueOf('secret_key')).toBe('*XXX');
  expect([await lines('SHOW FRONTEND CONFIG'), await lines('SHOW BACKEND CONFIG')].join()).not.toContain(secret);
});
