import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createConnection } from 'mysql2/promise';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';

const PATIENCE = { timeout: 120_000 };

let scratch: string;
let demo: ChildProcess;
let output: string;

beforeEach(() => {
  scratch = mkdtempSync(join(tmpdir(), 'demo-test-'));
});
afterEach(() => {
  demo.kill();
  rmSync(scratch, { recursive: true, maxRetries: 5 });
});

function runDemo(...flags: string[]) {
  demo = spawn('npm', ['run', 'demo', '--', ...flags], { env: { ...process.env, TMPDIR: scratch } });
  output = '';
  for (const stream of [demo.stdout, demo.stderr]) stream?.setEncoding('utf8').on('data', (text) => (output += text));
  return once(demo, 'close');
}

const dataDirectories = () => readdirSync(scratch).filter((name) => name.startsWith('thetis-'));

test('--once prints a federated join and its plan, and leaves nothing', PATIENCE, async () => {
  const [code] = await runDemo('--once');
  expect(code, output).toBe(0);
  const rows = output.match(/^\|.*\|$/gm)?.map((line) =>
    line
      .slice(1, -1)
      .split('|')
      .map((cell) => cell.trim()),
  );
  expect(rows).toEqual([
    ['rider', 'station', 'rides', 'km', 'rain_mm'],
    ['Björn', 'Old Mill', '3', '22.5', '6.2'],
    ['Amara', 'Harbour', '2', '8.6', '0'],
    ['Dalia', 'Observatory', '2', '5.9', '6.2'],
    ['Amara', 'Observatory', '1', '1.3', '6.2'],
  ]);
  expect(output).toMatch(/SELECT .* FROM "public"."riders".* WHERE .*annual/);
  expect(dataDirectories()).toEqual([]);
});

test('stays up at the address that it prints, until SIGTERM', PATIENCE, async () => {
  const closed = runDemo();
  await vi.waitFor(() => expect(output).toContain('Ctrl-C'), PATIENCE);
  const port = Number(/mysql -h 127.0.0.1 -P (\d+) -u root hire/.exec(output)?.[1]);
  const client = await createConnection({ host: '127.0.0.1', port, user: 'root', database: 'hire' });
  const [rows] = await client.query('SELECT max(km) AS km FROM rides JOIN pg.public.riders ON id = rider_id');
  expect(rows).toEqual([{ km: '11.0' }]);
  expect(dataDirectories()).toHaveLength(2);

  const dropped = once(client, 'error');
  demo.kill('SIGTERM');
  await Promise.all([closed, dropped]);
  expect(dataDirectories()).toEqual([]);
});
