import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { classPathWith } from '@thetis/testbed';
import { beforeAll, describe, expect, test } from 'vitest';
import { byColumn, comparable, EXPECTED, NAMES } from './samples';
import { runScenarios, type Seen } from './scenarios';
import { CONNECTOR_J, INSTALL_TIMEOUT_MS } from './versions';

const SOURCES = join(import.meta.dirname, 'java');
/** JDBC's count for a row that went in one statement with others. */
const SUCCESS_NO_INFO = -2;

let seen: Seen;
beforeAll(async () => {
  const jars = await classPathWith(CONNECTOR_J);
  const classes = mkdtempSync(join(tmpdir(), 'thetis-client-'));
  try {
    execFileSync(
      'javac',
      ['-encoding', 'UTF-8', '-Xlint:all', '-Werror', '-cp', jars, '-d', classes, ...readdirSync(SOURCES)],
      { cwd: SOURCES },
    );
    seen = await runScenarios('java', ['-XX:TieredStopAtLevel=1', '-cp', classes + delimiter + jars, 'Scenarios']);
  } finally {
    rmSync(classes, { recursive: true });
  }
}, INSTALL_TIMEOUT_MS);

describe.each([
  ['client', 'ClientPreparedStatement'],
  ['server', 'ServerPreparedStatement'],
])('statements prepared on the %s', (side, statement) => {
  test.each([
    ['single', 1],
    ['batch', SUCCESS_NO_INFO],
  ])('write and read every type: %s', (way, count) => {
    const { rows, ...rest } = seen(`${side} ${way}`) as { rows: unknown };
    expect(comparable(rows)).toEqual(EXPECTED);
    expect(rest).toEqual({ statement, counts: [count, count, count] });
  });

  test('take streams of characters and of bytes', () => {
    expect(seen(`${side} streams`)).toEqual([true, true]);
  });

  test('describe their result', () => {
    const columns = seen(`${side} result`) as Record<string, { type: string }>;
    expect(Object.fromEntries(Object.entries(columns).map(([name, { type }]) => [name, type]))).toEqual(
      byColumn('CHAR', {
        BIT: 'flag',
        TINYINT: 'i8',
        SMALLINT: 'i16',
        INTEGER: 'id i32',
        BIGINT: 'i64',
        REAL: 'f32',
        DOUBLE: 'f64',
        DECIMAL: 'amount',
        DATE: 'd',
        TIMESTAMP: 'dt dt3 dt6',
        VARCHAR: 'title',
        LONGVARCHAR: 'body doc',
      }),
    );
    expect(columns).toMatchObject({
      i64: { precision: 19, signed: true, table: 'shop.samples' },
      amount: { precision: 38, scale: 9 },
      title: { precision: 40 },
    });
  });

  test('commit with autocommit off, and roll back after BEGIN', () => {
    expect(seen(`${side} commit`)).toEqual([['1']]);
  });
});

test('fetches through a cursor: many pages, none, exactly one, and a part of one', () => {
  const upTo = (length: number) => Array.from({ length }, (_, number) => [String(number)]);
  expect(seen('cursor')).toEqual([4321, 0, 100, 1].map(upTo));
});

test.each([true, false])('reads DatabaseMetaData with useInformationSchema=%s', (option) => {
  const found = seen(`metadata ${option}`) as Record<'catalogs' | 'columns' | 'types', string[][]>;
  expect(found).toMatchObject({
    tables: [['samples', 'TABLE']],
    keys: [],
    references: [],
    indexes: [],
    procedures: [],
  });
  expect(found.catalogs.flat()).toEqual(expect.arrayContaining(['information_schema', 'scratch', 'shop']));
  expect(found.types.flat()).toContain('DECIMAL');
  expect(found.columns.map(([name]) => name)).toEqual(NAMES);
  for (const column of [
    ['id', 'INT', '10', 'NO'],
    ['i64', 'BIGINT', '19', 'YES'],
    ['amount', 'DECIMAL', '38', 'YES'],
    ['dt6', 'DATETIME', '26', 'YES'],
    ['title', 'VARCHAR', '40', 'YES'],
  ]) {
    expect(found.columns.find(([name]) => name === column[0])).toEqual(column);
  }
});

test('starts afresh after changeUser and resetServerState', () => {
  expect(seen('reset')).toEqual([
    ['set', 'scratch'],
    [null, 'scratch'],
    [null, 'scratch'],
  ]);
});

test('loads a local file', () => {
  expect(seen('load')).toEqual([
    2,
    [
      ['1', 'é'],
      ['2', null],
    ],
  ]);
});
