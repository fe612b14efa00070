import { describe, expect, it } from 'vitest';
import { errorOf } from '../../../test/parsing';
import { parseStatement } from '../../parse';

const key = (text: string) => [{ kind: 'value', text }];

function clausesOf(sql: string) {
  const statement = parseStatement(`ALTER TABLE d.t ${sql}`);
  if (statement.kind !== 'alter-table') throw new Error(`Not an ALTER TABLE: ${sql}`);
  return statement.clauses;
}

describe('a clause of ALTER TABLE', () => {
  it.each<[string, object]>([
    [
      'ADD COLUMN c INT SUM DEFAULT "0" AFTER b TO r PROPERTIES ("timeout" = "9")',
      {
        kind: 'add-columns',
        columns: [{ name: 'c', aggregation: 'sum', default: { text: '"0"' } }],
        position: { kind: 'after', column: 'b' },
        rollup: 'r',
        properties: { timeout: '9' },
      },
    ],
    ['ADD COLUMN c INT KEY FIRST', { columns: [{ key: true }], position: { kind: 'first' }, rollup: undefined }],
    ['ADD COLUMN (b INT, c DATE) IN r', { columns: [{ name: 'b' }, { name: 'c' }], rollup: 'r' }],
    ['DROP COLUMN c FROM r', { kind: 'drop-column', name: 'c', rollup: 'r' }],
    [
      'MODIFY COLUMN c BIGINT COMMENT "x" AFTER b FROM r',
      {
        kind: 'modify-column',
        column: { type: { name: 'bigint' }, comment: 'x' },
        position: { column: 'b' },
        rollup: 'r',
      },
    ],
    ['MODIFY COLUMN comment COMMENT "x"', { kind: 'modify-column-comment', name: 'comment', comment: 'x' }],
    ['RENAME COLUMN a b', { kind: 'rename-column', name: 'a', newName: 'b' }],
    ['RENAME COLUMN a TO b', { kind: 'rename-column', name: 'a', newName: 'b' }],
    ['ORDER BY (b, a) FROM r', { kind: 'order-columns', columns: ['b', 'a'], rollup: 'r' }],
    [
      'ADD PARTITION IF NOT EXISTS p VALUES LESS THAN (5) ("a" = "1") DISTRIBUTED BY HASH (k) BUCKETS 2 PROPERTIES ("b" = "2")',
      {
        kind: 'add-partition',
        temporary: false,
        ifNotExists: true,
        partition: { kind: 'less-than', name: 'p', upper: key('5'), properties: { a: '1' } },
        distribution: { columns: ['k'], buckets: 2 },
        properties: { b: '2' },
      },
    ],
    [
      'ADD TEMPORARY PARTITION p VALUES [(-1), (2))',
      { temporary: true, ifNotExists: false, partition: { kind: 'fixed', lower: key('-1'), upper: key('2') } },
    ],
    ['ADD PARTITION p VALUES IN ("a", "b")', { partition: { kind: 'in', keys: [key('a'), key('b')] } }],
    ['ADD PARTITION p', { partition: { kind: 'in', keys: [] } }],
    [
      'ADD PARTITIONS FROM ("2020-01-01") TO ("2021-01-01") INTERVAL 2 MONTH',
      { kind: 'add-partition', partition: { kind: 'batch', lower: key('2020-01-01'), step: 2, unit: 'month' } },
    ],
    ['DROP PARTITION p', { kind: 'drop-partition', name: 'p', temporary: false, ifExists: false, force: false }],
    ['DROP TEMPORARY PARTITION IF EXISTS p FORCE', { temporary: true, ifExists: true, force: true }],
    ['MODIFY PARTITION p SET ("a" = "1")', { kind: 'modify-partitions', names: ['p'], properties: { a: '1' } }],
    ['MODIFY PARTITION (p, q) SET ("a" = "1")', { names: ['p', 'q'] }],
    ['MODIFY PARTITION (*) SET ("a" = "1")', { names: 'all' }],
    ['RENAME PARTITION p q', { kind: 'rename-partition', name: 'p', newName: 'q' }],
    [
      'REPLACE PARTITION (p, q) WITH TEMPORARY PARTITION (r) FORCE PROPERTIES ("a" = "1")',
      { kind: 'replace-partitions', names: ['p', 'q'], temporaryNames: ['r'], force: true, properties: { a: '1' } },
    ],
    [
      'ADD ROLLUP r (a, b) DUPLICATE KEY (a) FROM q PROPERTIES ("a" = "1"), s (b)',
      {
        kind: 'add-rollups',
        rollups: [
          { name: 'r', columns: ['a', 'b'], duplicateKeys: ['a'], from: 'q', properties: { a: '1' } },
          { name: 's', columns: ['b'], duplicateKeys: [], from: undefined },
        ],
      },
    ],
    [
      'DROP ROLLUP r, `add` PROPERTIES ("a" = "1")',
      { kind: 'drop-rollups', names: ['r', 'add'], properties: { a: '1' } },
    ],
    ['RENAME ROLLUP r s', { kind: 'rename-rollup', name: 'r', newName: 's' }],
    ['RENAME u', { kind: 'rename-table', newName: 'u' }],
    ['RENAME TO u', { kind: 'rename-table', newName: 'u' }],
    [
      'REPLACE WITH TABLE u PROPERTIES ("swap" = "false") FORCE',
      { kind: 'replace-table', name: 'u', properties: { swap: 'false' }, force: true },
    ],
    ['SET ("a" = "1")', { kind: 'set-properties', properties: { a: '1' } }],
    ['PROPERTIES ("a" = "1")', { kind: 'set-properties', properties: { a: '1' } }],
    ['MODIFY COMMENT "x"', { kind: 'modify-comment', comment: 'x' }],
    [
      'MODIFY DISTRIBUTION DISTRIBUTED BY RANDOM BUCKETS AUTO',
      { kind: 'modify-distribution', distribution: { method: 'random', buckets: 'auto' } },
    ],
    [
      'ADD INDEX i (a) USING INVERTED COMMENT "x"',
      { kind: 'add-index', ifNotExists: false, index: { name: 'i', columns: ['a'], using: 'inverted', comment: 'x' } },
    ],
    ['DROP INDEX IF EXISTS i', { kind: 'drop-index', ifExists: true, name: 'i' }],
    [
      'ENABLE FEATURE "SEQUENCE_LOAD" WITH PROPERTIES ("a" = "1")',
      { kind: 'enable-feature', feature: 'SEQUENCE_LOAD', properties: { a: '1' } },
    ],
  ])('%s', (sql, expected) => {
    expect(clausesOf(sql)).toMatchObject([expected]);
    // No list inside a clause may swallow the next clause.
    for (const before of ['ADD ROLLUP x (a)', 'DROP ROLLUP x', 'ADD COLUMN x INT']) {
      expect(clausesOf(`${before}, ${sql}, DROP COLUMN y`)).toMatchObject([{}, expected, { name: 'y' }]);
    }
  });

  it.each([
    ['RENAME e.u', 'column 24: a table name has only one part here'],
    ['ADD COLUMN (a INT) FIRST', "column 36: found 'FIRST'"],
    ['DROP ROLLUP r,', 'column 31: found the end of the text'],
    ['REPLACE PARTITION (p) WITH PARTITION (q)', "found 'PARTITION', expected TEMPORARY"],
  ])('%s is a syntax error', (sql, message) => {
    expect(errorOf(`ALTER TABLE d.t ${sql}`).message).toContain(message);
  });
});

describe('a statement about indexes or jobs', () => {
  it.each([
    ['CREATE INDEX IF NOT EXISTS i ON d.t (a, b) USING BITMAP', 'ADD INDEX IF NOT EXISTS i (a, b) USING BITMAP'],
    ['DROP INDEX IF EXISTS i ON d.t', 'DROP INDEX IF EXISTS i'],
  ])('%s is an ALTER TABLE', (sql, clause) => {
    expect(parseStatement(sql)).toMatchObject({
      kind: 'alter-table',
      table: { parts: ['d', 't'] },
      clauses: clausesOf(clause),
    });
  });

  it.each<[string, object]>([
    ['COLUMN FROM d.t', { type: 'column', table: { parts: ['d', 't'] }, ids: [] }],
    ['ROLLUP FROM t (1, 2)', { type: 'rollup', ids: [1, 2] }],
    ['MATERIALIZED VIEW FROM t', { type: 'materialized-view' }],
  ])('CANCEL ALTER TABLE %s', (sql, expected) => {
    expect(parseStatement(`CANCEL ALTER TABLE ${sql}`)).toMatchObject({ kind: 'cancel-alter', ...expected });
  });
});
