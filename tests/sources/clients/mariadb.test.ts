import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { MARIADB } from '@thetis/testbed';
import mysql from 'mysql2/promise';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { startThetis, type ThetisServer } from '../../support/thetis-server';
import { type Cell, comparable, EXPECTED, NAMES, SENT, statement } from './samples';

const PASSWORD = 'open sesame';

let server: ThetisServer;
beforeAll(async () => {
  server = await startThetis();
  const client = await server.connect();
  await client.rows(`SET PASSWORD = PASSWORD('${PASSWORD}')`);
  await client.rows('CREATE DATABASE d');
});

/** Runs the stock client on a script, in the C locale, where it announces latin1. */
function stock(script: string, ...flags: string[]) {
  const login = ['--no-defaults', '-h127.0.0.1', `-P${server.mysqlPort}`, '-uroot', `--password=${PASSWORD}`];
  return spawnSync('mariadb', [...login, '--batch', '--skip-column-names', ...flags], {
    input: script,
    encoding: 'utf8',
    maxBuffer: 2 ** 26,
    env: { PATH: process.env.PATH, LC_ALL: 'C' },
  });
}

test('writes and reads UTF-8, and shows the info of an insert', () => {
  const script = "use d\nCREATE TABLE words (w string); INSERT INTO words WITH LABEL first VALUES ('é🐙'), (NULL);";
  expect(stock(script, '-vv').stdout).toMatch(/2 rows affected\n\{'label':'first', 'status':'VISIBLE'/);
  expect(stock('SELECT w, char_length(w) FROM words ORDER BY w', '-Dinternal.d').stdout).toBe('NULL\tNULL\né🐙\t2\n');
});

const ESCAPES: Record<string, string> = { t: '\t', n: '\n', 0: '\0', '\\': '\\' };

function cells(output: string): string[][] {
  const unescaped = (cell: string) => cell.replace(/\\(.)/g, (_, letter: string) => ESCAPES[letter] ?? letter);
  return output
    .slice(0, -1)
    .split('\n')
    .map((line) => line.split('\t').map(unescaped));
}

test('writes every type from user variables, and lists and reads it', () => {
  const insert = (row: Cell[]) => {
    let next = 0;
    const variables = row.map((cell, index) => `@v${index} = ${mysql.escape(cell)}`);
    return `SET ${variables.join(', ')}; ${statement('insert', 'samples').replaceAll('?', () => `@v${next++}`)}`;
  };
  const script = [statement('create', 'samples'), ...SENT.map(insert)].join(';\n');
  expect(stock(`CREATE DATABASE shop; USE shop; ${script}; SHOW TABLES`)).toMatchObject({
    stderr: '',
    stdout: 'samples\n',
  });
  expect(cells(stock('DESC shop.samples').stdout).map(([name]) => name)).toEqual(NAMES);

  // The client prints the text 'NULL' as it prints NULL.
  const rows = cells(stock(statement('select', 'shop.samples')).stdout);
  const withNulls = rows.map((row) => row.map((cell) => (cell === 'NULL' && row[0] === '3' ? null : cell)));
  expect(comparable(withNulls)).toEqual(EXPECTED);
});

test('shows help on a function', () => {
  expect(stock('help concat_ws').stdout).toMatch(/^Name: 'concat_ws'\nDescription:\n.*concat_ws\(/i);
});

test('loads a local file, if it is allowed to', () => {
  const folder = mkdtempSync(join(tmpdir(), 'thetis-client-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, 'rows.tsv'), '1\t[1, 2]\té\n2\t\\N\t\\N\n');
  const load = `LOAD DATA LOCAL INFILE '${join(folder, 'rows.tsv')}' INTO TABLE d.loaded`;
  stock('CREATE TABLE d.loaded (id INT, list ARRAY<INT>, word STRING)');
  expect(stock(load, '--local-infile=0').stderr).toContain('ERROR 1148');
  expect(stock(load, '--local-infile', '-vv').stdout).toContain('2 rows affected');
  expect(stock('SELECT * FROM d.loaded ORDER BY id').stdout).toBe('1\t[1, 2]\té\n2\tNULL\tNULL\n');
});

test.each(['mysql_native_password', 'caching_sha2_password'])('logs in, opening with %s', (method) => {
  expect(stock('SELECT 1', `--default-auth=${method}`)).toMatchObject({ status: 0, stdout: '1\n' });
  expect(stock('SELECT 1', `--default-auth=${method}`, '--password=wrong').stderr).toContain('ERROR 1045 (28000)');
});

test('shows an error with its number and state, and the status', () => {
  expect(stock('SELECT * FROM d.absent').stderr).toContain('ERROR 1146 (42S02)');
  expect(stock('status').stdout).toMatch(/Server version:\s+5\.7\.99 Thetis[^]*Uptime/);
});

test('sends a statement and reads a row of over 16 MB', () => {
  const text = 'abcdefg'.repeat(2_500_000);
  const { stdout, stderr } = stock(`SELECT 1, '${text}' AS c, 2; SELECT 3`, '--max-allowed-packet=64M');
  expect(stderr).not.toContain('ERROR');
  expect(stdout === `1\t${text}\t2\n3\n`).toBe(true);
});

test('moves about an external catalog, and is refused changes in it', async () => {
  const source = await mysql.createConnection({ ...MARIADB.login, multipleStatements: true });
  const database = `stock_client_${process.pid}`;
  onTestFinished(async () => {
    await source.query(`DROP DATABASE ${database}`);
    await source.end();
  });
  await source.query(`CREATE DATABASE ${database}; CREATE TABLE ${database}.t AS SELECT 7 AS n`);

  const tour = `${MARIADB.createCatalog('maria')}; use d; use maria.${database};
    SELECT n FROM t; SWITCH internal; SELECT database(); SWITCH maria; ALTER CATALOG maria RENAME renamed;
    REFRESH TABLE t; REFRESH DATABASE ${database}; REFRESH CATALOG renamed; SHOW TABLES`;
  expect(stock(tour)).toMatchObject({ stderr: '', stdout: '7\nd\nt\n' });

  const shown = stock('SHOW CREATE CATALOG renamed; SHOW CATALOG renamed').stdout;
  expect(shown).toContain(`"jdbc_url" = "${MARIADB.jdbcUrl()}"`);
  expect(shown + server.output()).not.toContain(MARIADB.login.password);

  const changes = ['CREATE DATABASE e', `DROP DATABASE ${database}`, 'CREATE TABLE u (n int)', 'DROP TABLE t'];
  for (const change of [...changes, 'CREATE TABLE u AS SELECT 1', 'INSERT INTO t VALUES (1)']) {
    expect(stock(change, `-Drenamed.${database}`).stderr).toMatch(/ERROR 1235 .* external catalog 'renamed'/);
  }
  expect(stock('SWITCH renamed; DROP CATALOG renamed; SHOW CATALOGS').stdout).toMatch(
    /^0\tinternal\tinternal\tYes.*\n$/,
  );
});
