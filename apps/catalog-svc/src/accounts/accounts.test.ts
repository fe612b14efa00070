import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { readSettings } from '@thetis/service-kit';
import { pino } from 'pino';
import { expect, onTestFinished, test } from 'vitest';
import { openLocalDatabase } from '../metadata/open-database';
import { Accounts } from './accounts';

test.each([
  ['0.0.0.0', '', true],
  ['::', '', true],
  ['0.0.0.0', 'ab'.repeat(20), false],
  ['127.0.0.2', '', false],
  ['::1', '', false],
  ['localhost', '', false],
])('on %s with the hash "%s", warns of an open server: %s', async (host, passwordHash, warns) => {
  const directory = mkdtempSync(join(tmpdir(), 'thetis-accounts-'));
  const database = await openLocalDatabase(directory);
  onTestFinished(() => database.destroy().then(() => rmSync(directory, { recursive: true })));
  let logged = '';
  const log = pino({}, { write: (line: string) => (logged += line) });

  const accounts = new Accounts(database, readSettings(['--host', host], {}), log);
  await accounts.setPassword({ user: 'root', passwordHash });
  await accounts.warnIfOpen();
  expect(logged.includes('root has no password')).toBe(warns);
});
