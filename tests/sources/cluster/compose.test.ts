import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseEnv } from 'node:util';
import { connect } from '@thetis/launcher';
import { reservePort } from '@thetis/testbed';
import { afterAll, expect, onTestFinished, test, vi } from 'vitest';

const PATIENTLY = { timeout: 120_000, interval: 200 };

const directory = mkdtempSync(join(tmpdir(), 'compose-test-'));
chmodSync(directory, 0o711);
afterAll(() => rmSync(directory, { recursive: true, maxRetries: 5 }));

const ports = {
  THETIS_MYSQL_PORT: await reservePort(),
  THETIS_HTTP_PORT: await reservePort(),
  SAMPLE_POSTGRES_PORT: await reservePort(),
  SAMPLE_MARIADB_PORT: await reservePort(),
};

/** What `npm run cluster` runs once it has built, in a process group of its own, as a terminal would have it. */
function runCluster(flags: string[], variables = {}) {
  const script = JSON.parse(readFileSync('package.json', 'utf8')).scripts.cluster;
  const env = { PATH: process.env.PATH, CLUSTER_DIR: directory, ...ports, ...variables };
  const child = spawn('sh', ['-c', `${script} "$@"`, 'sh', ...flags], { env, detached: true });
  onTestFinished(() => void child.kill('SIGKILL'));
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.setEncoding('utf8').on('data', (text) => (output += text));
  const exited = once(child, 'close').then(([code]) => code);
  return {
    exited,
    output: () => output,
    processes: (name = '') =>
      [...output.matchAll(new RegExp(`^${name}.*process (\\d+)`, 'gm'))].map(([, pid]) => Number(pid)),
    async ready() {
      await vi.waitUntil(() => output.includes('Ctrl-C') || child.exitCode !== null, PATIENTLY);
      expect(output).toContain(`ready: mysql -h 127.0.0.1 -P ${ports.THETIS_MYSQL_PORT} `);
      return connect(ports.THETIS_MYSQL_PORT);
    },
    ctrlC() {
      process.kill(-child.pid!, 'SIGINT');
      return exited;
    },
  };
}

test('runs the compose file with its samples, restarts what dies, stops on Ctrl-C, and keeps its data', async () => {
  const first = runCluster(['--profile', 'samples'], { COMPUTATION_WORKERS: 2 });
  const sql = await first.ready();
  const secretsFile = join(directory, 'secrets.env');
  const secrets = parseEnv(readFileSync(secretsFile, 'utf8')) as Record<string, string>;
  expect(statSync(secretsFile).mode & 0o777).toBe(0o600);

  for (const [name, url] of [
    ['pg', `postgresql://127.0.0.1:${ports.SAMPLE_POSTGRES_PORT}`],
    ['maria', `mysql://127.0.0.1:${ports.SAMPLE_MARIADB_PORT}`],
  ]) {
    await sql.rows(`CREATE CATALOG ${name} PROPERTIES ('type' = 'jdbc', 'jdbc_url' = 'jdbc:${url}/hire',
      'user' = 'sample', 'password' = '${secrets.SAMPLE_PASSWORD}')`);
  }
  await sql.rows('CREATE DATABASE d');
  await sql.rows(`CREATE TABLE d.t AS SELECT name, sum(km) AS km
    FROM pg.public.riders r JOIN maria.hire.rides ON rider_id = r.id GROUP BY name`);
  expect(await sql.rows('SELECT NodeRole, count(*) FROM backends() WHERE Alive GROUP BY 1 ORDER BY 1')).toEqual([
    ['computation', '2'],
    ['mix', '1'],
  ]);

  const totals = ['Farid,10.4', 'Greta,4.9', 'Hana,12.0', 'Iñaki,8.7'];
  const read = async (client: typeof sql) => (await client.rows('SELECT * FROM d.t ORDER BY name')).map(String);
  process.kill(first.processes('mix-worker')[0]!, 'SIGKILL');
  await vi.waitUntil(() => first.output().includes('mix-worker-1 is starting again'), PATIENTLY);
  await expect.poll(() => read(sql), PATIENTLY).toEqual(totals);

  const rival = runCluster([]);
  expect(await rival.exited).toBe(1);
  expect(rival.output()).toContain(`Port ${ports.THETIS_MYSQL_PORT}, which gateway publishes, is taken`);

  expect(await first.ctrlC()).toBe(0);
  expect(first.processes()).toHaveLength(12);
  expect(first.processes().filter((pid) => existsSync(`/proc/${pid}`))).toEqual([]);

  const second = runCluster([]);
  const again = await second.ready();
  expect(await read(again)).toEqual(totals);
  expect((await again.rows('SHOW CATALOGS')).map((row) => row[1]).sort()).toEqual(['internal', 'maria', 'pg']);
  expect(await second.ctrlC()).toBe(0);

  const logs = readdirSync(directory).filter((name) => name.endsWith('.log'));
  const written = [first.output(), ...logs.map((name) => readFileSync(join(directory, name), 'utf8'))].join();
  expect(Object.keys(secrets).filter((name) => written.includes(secrets[name]!))).toEqual([]);
}, 300_000);
