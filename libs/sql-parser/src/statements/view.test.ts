import { describe, expect, it } from 'vitest';
import { errorOf } from '../../test/parsing';
import { printQuery } from '../../test/print';
import { parseQuery, parseStatement, parseStatements } from '../parse';

const named = (...parts: string[]) => ({ parts });

describe('a view', () => {
  it.each<[string, object]>([
    [
      'CREATE VIEW IF NOT EXISTS d.v (a COMMENT "x", b) COMMENT "y" AS SELECT 1, 2',
      {
        kind: 'create-view',
        name: named('d', 'v'),
        orReplace: false,
        ifNotExists: true,
        columns: [{ name: 'a', comment: 'x' }, { name: 'b' }],
        comment: 'y',
      },
    ],
    ['CREATE OR REPLACE VIEW v AS (SELECT 1)', { orReplace: true, columns: undefined, queryText: '(SELECT 1)' }],
    [
      'ALTER VIEW v (a) AS SELECT 1',
      { kind: 'alter-view', change: { kind: 'query', columns: [{ name: 'a' }], queryText: 'SELECT 1' } },
    ],
    ['ALTER VIEW v MODIFY COMMENT "x"', { change: { kind: 'modify-comment', comment: 'x' } }],
    ['DROP VIEW IF EXISTS d.v', { kind: 'drop-view', name: named('d', 'v'), ifExists: true }],
  ])('%s', (sql, expected) => {
    expect(parseStatement(sql)).toMatchObject(expected);
  });

  it('cannot be both replaced and kept', () => {
    expect(errorOf('CREATE OR REPLACE VIEW IF NOT EXISTS v AS SELECT 1').message).toContain('cannot be used together');
  });

  it('keeps the text of its query, which parses to the same query', () => {
    const text = "WITH c AS (SELECT ';') -- why\n(SELECT * FROM c) UNION SELECT 2 LIMIT 1";
    const before = 'USE d; CREATE VIEW v AS /* a */ ';
    const [, second] = parseStatements(`${before}${text} -- b\n; USE e`);
    if (second?.statement.kind !== 'create-view') throw new Error('Not a view');
    expect(second.statement).toMatchObject({ queryText: text, queryOffset: before.length });
    expect(printQuery(parseQuery(text))).toBe(printQuery(second.statement.query));
  });

  it.each(['SELECT 1; SELECT 2', 'DELETE FROM t', ''])('has no stored query such as %j', (sql) => {
    expect(() => parseQuery(sql)).toThrow('Syntax error at line 1');
  });
});

describe('a materialized view', () => {
  it.each<[string, object]>([
    [
      'CREATE MATERIALIZED VIEW v AS SELECT a FROM t PROPERTIES ("a" = "1")',
      { kind: 'create-sync-view', queryText: 'SELECT a FROM t', properties: { a: '1' } },
    ],
    [
      'CREATE MATERIALIZED VIEW v PROPERTIES ("a" = "1") AS SELECT a FROM t properties (a)',
      { kind: 'create-sync-view', properties: { a: '1' }, query: { from: { alias: { name: 'properties' } } } },
    ],
    [
      `CREATE MATERIALIZED VIEW IF NOT EXISTS d.v (a, b COMMENT 'x') BUILD DEFERRED
       REFRESH AUTO ON SCHEDULE EVERY 2 HOUR STARTS '2030-01-01 00:00:00' DUPLICATE KEY (a) COMMENT 'y'
       PARTITION BY (date_trunc(a, 'month')) DISTRIBUTED BY HASH (b) PROPERTIES ('a' = '1') AS SELECT a, b FROM t`,
      {
        kind: 'create-async-view',
        name: named('d', 'v'),
        ifNotExists: true,
        columns: [{ name: 'a' }, { name: 'b', comment: 'x' }],
        build: 'deferred',
        refresh: {
          method: 'auto',
          trigger: { kind: 'schedule', every: 2, unit: 'hour', starts: '2030-01-01 00:00:00' },
        },
        keys: ['a'],
        comment: 'y',
        partitionBy: { name: 'date_trunc' },
        distribution: { columns: ['b'] },
        properties: { a: '1' },
        queryText: 'SELECT a, b FROM t',
      },
    ],
    ['DROP MATERIALIZED VIEW IF EXISTS v ON d.t', { kind: 'drop-sync-view', ifExists: true, table: named('d', 't') }],
    ['DROP MATERIALIZED VIEW d.v', { kind: 'drop-async-view', ifExists: false, name: named('d', 'v') }],
    ['REFRESH MATERIALIZED VIEW v COMPLETE', { kind: 'refresh-async-view', method: 'complete' }],
    ['REFRESH MATERIALIZED VIEW v PARTITIONS (p, q)', { partitions: ['p', 'q'] }],
    ['ALTER MATERIALIZED VIEW v RENAME w', { kind: 'alter-async-view', change: { kind: 'rename', name: 'w' } }],
    [
      'ALTER MATERIALIZED VIEW v REFRESH ON COMMIT',
      { change: { kind: 'refresh', refresh: { method: undefined, trigger: { kind: 'commit' } } } },
    ],
    ['ALTER MATERIALIZED VIEW v SET ("a" = "1")', { change: { kind: 'set-properties', properties: { a: '1' } } }],
    [
      'ALTER MATERIALIZED VIEW v REPLACE WITH MATERIALIZED VIEW w PROPERTIES ("swap" = "false")',
      { change: { kind: 'replace', name: 'w', properties: { swap: 'false' } } },
    ],
    ['PAUSE MATERIALIZED VIEW JOB ON v', { kind: 'pause-async-view', name: named('v') }],
    ['RESUME MATERIALIZED VIEW JOB ON v', { kind: 'resume-async-view', name: named('v') }],
  ])('%s', (sql, expected) => {
    expect(parseStatement(sql)).toMatchObject(expected);
  });

  it.each(['(a)', 'BUILD IMMEDIATE', 'REFRESH ON MANUAL', 'KEY (a)', 'PARTITION BY (a)', 'DISTRIBUTED BY RANDOM'])(
    'is asynchronous with only %s',
    (clause) => {
      expect(parseStatement(`CREATE MATERIALIZED VIEW v ${clause} AS SELECT a FROM t`).kind).toBe('create-async-view');
    },
  );

  it.each(['REFRESH MATERIALIZED VIEW v', 'ALTER MATERIALIZED VIEW v REFRESH'])('%s must say how', (sql) => {
    expect(errorOf(sql).message).toContain('expected COMPLETE, AUTO');
  });
});
