import { describe, expect, it } from 'vitest';
import { parseStatement } from '../parse';

const named = (...parts: string[]) => ({ parts });
const text = (value: string) => ({ kind: 'string', value });

describe('a statement', () => {
  it.each<[string, object]>([
    [
      'CREATE SCHEMA IF NOT EXISTS c.d PROPERTIES ("a" = 1)',
      { kind: 'create-database', name: named('c', 'd'), ifNotExists: true, properties: { a: '1' } },
    ],
    ['ALTER DATABASE d RENAME e', { kind: 'alter-database', name: named('d'), change: { kind: 'rename', name: 'e' } }],
    ['ALTER DATABASE d SET PROPERTIES ("a" = "b")', { change: { kind: 'set-properties', properties: { a: 'b' } } }],
    [
      'CREATE TABLE IF NOT EXISTS t LIKE d.u',
      { kind: 'create-table-like', name: named('t'), ifNotExists: true, source: named('d', 'u'), rollups: [] },
    ],
    ['CREATE TABLE t LIKE u WITH ROLLUP', { rollups: 'all' }],
    ['CREATE TABLE t LIKE u WITH ROLLUP (r, s)', { rollups: ['r', 's'] }],
    ['RECOVER DATABASE d', { kind: 'recover', target: { kind: 'database', name: named('d') }, id: undefined }],
    ['RECOVER TABLE d.t 7 AS u', { target: { kind: 'table', name: named('d', 't') }, id: 7, newName: 'u' }],
    [
      'RECOVER PARTITION p 7 AS q FROM t',
      { target: { kind: 'partition', name: 'p', table: named('t') }, id: 7, newName: 'q' },
    ],
    ['DROP DATABASE d FORCE', { kind: 'drop-database', ifExists: false, force: true }],
    ['DROP TABLE IF EXISTS d.t', { kind: 'drop-table', name: named('d', 't'), ifExists: true, force: false }],
    [
      'CREATE CATALOG c COMMENT "x" PROPERTIES ("type" = "jdbc")',
      { kind: 'create-catalog', name: 'c', comment: 'x', properties: { type: 'jdbc' } },
    ],
    ['ALTER CATALOG c RENAME d', { name: 'c', change: { kind: 'rename', name: 'd' } }],
    ['ALTER CATALOG c SET PROPERTIES ("a" = "b")', { change: { kind: 'set-properties', properties: { a: 'b' } } }],
    ['ALTER CATALOG c MODIFY COMMENT "x"', { change: { kind: 'modify-comment', comment: 'x' } }],
    ['DROP CATALOG IF EXISTS c', { kind: 'drop-catalog', name: 'c', ifExists: true }],
    ['REFRESH CATALOG c', { kind: 'refresh-catalog', name: 'c' }],
    ['REFRESH DATABASE c.d', { kind: 'refresh-database', name: named('c', 'd') }],
    ['REFRESH TABLE c.d.t', { kind: 'refresh-table', name: named('c', 'd', 't') }],
    [
      'INSERT INTO t VALUES (1), (DEFAULT)',
      { kind: 'insert', columns: undefined, source: { rows: [[{ text: '1' }], [{ kind: 'default' }]] } },
    ],
    [
      'INSERT INTO TABLE t PARTITION (p) WITH LABEL l (a, b) [streaming] SELECT 1, 2',
      {
        overwrite: undefined,
        partitions: { names: ['p'], temporary: false },
        label: 'l',
        columns: ['a', 'b'],
        hints: [{ name: 'streaming' }],
      },
    ],
    ['INSERT /*+ SET_VAR(a=1) */ INTO t (SELECT 1)', { hints: [{ kind: 'set-var' }], source: { kind: 'select' } }],
    [
      'INSERT INTO t WITH label AS (SELECT 1) SELECT 2',
      { label: undefined, source: { with: { ctes: [{ name: 'label' }] } } },
    ],
    ['WITH c AS (SELECT 1) INSERT INTO t SELECT 2', { kind: 'insert', source: { with: { ctes: [{ name: 'c' }] } } }],
    ['INSERT OVERWRITE TABLE t SELECT 1', { kind: 'insert', overwrite: 'chosen', partitions: undefined }],
    [
      'INSERT OVERWRITE TABLE t TEMPORARY PARTITION (p, q) VALUES (1)',
      { overwrite: 'chosen', partitions: { names: ['p', 'q'], temporary: true } },
    ],
    ['INSERT OVERWRITE TABLE t PARTITION (*) (a) SELECT 1', { overwrite: 'touched', columns: ['a'] }],
    ['TRUNCATE TABLE d.t', { kind: 'truncate', table: named('d', 't'), partitions: undefined, force: false }],
    ['TRUNCATE TABLE t PARTITION (p, q) FORCE', { partitions: { names: ['p', 'q'] }, force: true }],
    ['EXPLAIN VERBOSE INSERT INTO t SELECT 1', { kind: 'explain', verbose: true, statement: { kind: 'insert' } }],
    ['DESC SELECT 1', { kind: 'explain', verbose: false, statement: { kind: 'query' } }],
    ['DESCRIBE d.t ALL', { kind: 'describe', table: named('d', 't'), all: true }],
    ['USE c.d', { kind: 'use', database: named('c', 'd') }],
    ['SWITCH c', { kind: 'switch', catalog: 'c' }],
    ['KILL 7', { kind: 'kill', target: 'connection', id: 7 }],
    ['KILL QUERY 7', { kind: 'kill', target: 'query', id: 7 }],
    ['BEGIN WITH LABEL l', { kind: 'begin', label: 'l' }],
    ['START TRANSACTION', { kind: 'begin' }],
    ['COMMIT WORK', { kind: 'commit' }],
    ['ROLLBACK', { kind: 'rollback' }],
    ["SET PASSWORD = PASSWORD('p')", { kind: 'set-password', user: undefined, password: 'p', plain: true }],
    ["SET PASSWORD FOR 'u'@'%' = '*AB'", { user: { name: 'u', host: '%' }, password: '*AB', plain: false }],
  ])('%s', (sql, expected) => {
    expect(parseStatement(sql)).toMatchObject(expected);
  });

  it('keeps a property named __proto__ as data', () => {
    const statement = parseStatement('CREATE CATALOG c PROPERTIES ("__proto__" = "x")');
    expect(JSON.stringify(statement)).toContain('"properties":{"__proto__":"x"}');
  });
});

describe('SET', () => {
  it.each<[string, object[]]>([
    [
      'GLOBAL A = ON, b = 8G',
      [
        { scope: 'global', name: 'a', value: text('ON') },
        { scope: 'session', name: 'b', value: text('8G') },
      ],
    ],
    [
      '@@global.a = DEFAULT, @@b = true',
      [
        { scope: 'global', value: { kind: 'default' } },
        { scope: 'session', value: { kind: 'boolean' } },
      ],
    ],
    ["a = concat(@@a, 'x')", [{ kind: 'system-variable', value: { kind: 'call' } }]],
    ['@a := 1 + 2', [{ kind: 'user-variable', name: 'a', value: { kind: 'binary' } }]],
    ["NAMES 'UTF8' COLLATE utf8_bin", [{ kind: 'names', charset: 'utf8', collation: 'utf8_bin' }]],
    ['CHARACTER SET DEFAULT', [{ kind: 'names', charset: undefined }]],
    [
      'SESSION TRANSACTION ISOLATION LEVEL READ COMMITTED, READ ONLY',
      [{ kind: 'transaction', isolation: 'READ-COMMITTED', readOnly: true }],
    ],
  ])('%s', (sql, assignments) => {
    expect(parseStatement(`SET ${sql}`)).toMatchObject({ kind: 'set', assignments });
  });
});

describe('SHOW', () => {
  it.each<[string, object]>([
    ['CATALOGS', { kind: 'catalogs' }],
    ['CATALOG c', { kind: 'catalog', name: 'c' }],
    ['CREATE CATALOG c', { kind: 'create-catalog', name: 'c' }],
    ['CREATE DATABASE d', { kind: 'create-database', name: named('d') }],
    ['CREATE TABLE d.t', { kind: 'create-table', name: named('d', 't') }],
    ['DATABASES FROM c', { kind: 'databases', catalog: 'c' }],
    ['TABLES', { kind: 'tables', full: false, database: undefined }],
    ['FULL TABLES IN c.d', { kind: 'tables', full: true, database: named('c', 'd') }],
    ['FULL COLUMNS FROM t FROM d', { kind: 'columns', full: true, table: named('d', 't') }],
    ['INDEX FROM t FROM d', { kind: 'indexes', table: named('d', 't') }],
    ['KEYS IN t', { kind: 'indexes', table: named('t') }],
    ['TABLE STATUS FROM d', { kind: 'table-status', database: named('d') }],
    ['PARTITIONS FROM t PARTITION p', { kind: 'partitions', temporary: false, table: named('t'), partition: 'p' }],
    ['TEMPORARY PARTITIONS FROM d.t', { kind: 'partitions', temporary: true, partition: undefined }],
    ['DYNAMIC PARTITION TABLES FROM d', { kind: 'dynamic-partition-tables', database: named('d') }],
    ['ALTER TABLE COLUMN', { kind: 'alter-jobs', type: 'column', database: undefined }],
    ['ALTER TABLE MATERIALIZED VIEW FROM d', { type: 'materialized-view', database: named('d') }],
    ['DATA ALL', { kind: 'data', all: true, table: undefined }],
    ['DATA FROM d.t', { kind: 'data', all: false, table: named('d', 't') }],
    ['DELETE FROM d', { kind: 'delete', database: named('d') }],
    ['CATALOG RECYCLE BIN', { kind: 'recycle-bin' }],
    ['FULL VIEWS FROM d', { kind: 'views', full: true, database: named('d') }],
    ['CREATE VIEW d.v', { kind: 'create-view', name: named('d', 'v') }],
    ['CREATE MATERIALIZED VIEW v', { kind: 'create-materialized-view', name: named('v'), table: undefined }],
    ['CREATE MATERIALIZED VIEW v ON t', { kind: 'create-materialized-view', table: named('t') }],
    ['VARIABLES', { kind: 'variables', scope: 'session' }],
    ['GLOBAL VARIABLES', { kind: 'variables', scope: 'global' }],
    ['SESSION STATUS', { kind: 'status', scope: 'session' }],
    ['FULL PROCESSLIST', { kind: 'processlist', full: true }],
    ['WARNINGS', { kind: 'warnings' }],
    ['ERRORS', { kind: 'errors' }],
    ['ENGINES', { kind: 'engines' }],
    ['CHARACTER SET', { kind: 'charset' }],
    ['COLLATION', { kind: 'collation' }],
  ])('%s', (sql, subject) => {
    expect(parseStatement(`SHOW ${sql}`)).toMatchObject({ kind: 'show', subject, filter: undefined });
    expect(parseStatement(`SHOW ${sql} LIKE 'a%'`)).toMatchObject({ subject, filter: { kind: 'like', pattern: 'a%' } });
    expect(parseStatement(`SHOW ${sql} WHERE a ORDER BY b DESC LIMIT 1`)).toMatchObject({
      filter: { kind: 'where' },
      orderBy: [{ expr: named('b'), descending: true }],
      limit: { count: 1 },
    });
  });
});
