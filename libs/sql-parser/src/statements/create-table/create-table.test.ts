import { describe, expect, it } from 'vitest';
import { parseStatement } from '../../parse';

const key = (...texts: string[]) => texts.map((text) => ({ kind: 'value', text }));

describe('CREATE TABLE', () => {
  it('reads every clause', () => {
    const statement = parseStatement(`
      CREATE TABLE IF NOT EXISTS d.t (k INT, v TEXT, INDEX i (v) USING INVERTED PROPERTIES ("p" = "q") COMMENT 'ix',)
      ENGINE = OLAP UNIQUE KEY (k) CLUSTER BY (v) COMMENT 'about'
      AUTO PARTITION BY RANGE (date_trunc(k, 'day')) ()
      DISTRIBUTED BY HASH (k) BUCKETS 8 ROLLUP (r (v, k) DUPLICATE KEY (v)) PROPERTIES ("replication_num" = "1")`);
    expect(statement).toMatchObject({
      kind: 'create-table',
      name: { parts: ['d', 't'] },
      ifNotExists: true,
      columns: [{ name: 'k' }, { name: 'v' }],
      indexes: [{ name: 'i', columns: ['v'], using: 'inverted', properties: { p: 'q' }, comment: 'ix' }],
      engine: 'olap',
      keys: { model: 'unique', columns: ['k'], clusterBy: ['v'] },
      comment: 'about',
      partitioning: {
        auto: true,
        by: [{ name: 'date_trunc' }],
        text: "AUTO PARTITION BY RANGE (date_trunc(k, 'day')) ()",
      },
      distribution: { method: 'hash', columns: ['k'], buckets: 8 },
      rollups: [{ name: 'r', columns: ['v', 'k'], duplicateKeys: ['v'] }],
      properties: { replication_num: '1' },
    });
  });

  it.each<[string, object]>([
    ['DECIMAL(9, 2) KEY', { type: { name: 'decimal', args: [9, 2] }, key: true }],
    ['INT REPLACE_IF_NOT_NULL NULL', { aggregation: 'replace_if_not_null', nullable: true, key: false }],
    ['BIGINT NOT NULL AUTO_INCREMENT(10)', { nullable: false, autoIncrement: { start: '10' } }],
    ["INT DEFAULT -1 NOT NULL COMMENT 'c'", { default: { text: '-1' }, nullable: false, comment: 'c' }],
    ['DOUBLE DEFAULT PI', { default: { expr: { kind: 'call', name: 'pi' } } }],
    [
      'DATETIME(3) DEFAULT CURRENT_TIMESTAMP(3) ON UPDATE CURRENT_TIMESTAMP',
      { default: { text: 'CURRENT_TIMESTAMP(3)' }, onUpdate: { expr: { name: 'current_timestamp' } } },
    ],
    ['INT GENERATED ALWAYS AS (a + 1)', { generated: { text: 'a + 1' } }],
  ])('reads the column %s', (sql, column) => {
    expect(parseStatement(`CREATE TABLE t (c ${sql})`)).toMatchObject({ columns: [column] });
  });

  it.each<[string, string, object]>([
    ['RANGE', "PARTITION p VALUES LESS THAN ('a', -1)", { kind: 'less-than', name: 'p', upper: key('a', '-1') }],
    [
      'RANGE',
      'PARTITION p VALUES LESS THAN MAXVALUE ("a" = "b")',
      { upper: [{ kind: 'maxvalue' }], properties: { a: 'b' } },
    ],
    ['RANGE', 'PARTITION p VALUES [(1), (2))', { kind: 'fixed', lower: key('1'), upper: key('2') }],
    [
      'RANGE',
      "FROM ('a') TO ('b') INTERVAL 2 DAY",
      { kind: 'batch', lower: key('a'), upper: key('b'), step: 2, unit: 'day' },
    ],
    ['LIST', 'PARTITION p VALUES IN (1, NULL)', { kind: 'in', keys: [key('1'), [{ kind: 'null' }]] }],
    ['LIST', 'PARTITION p VALUES IN ((1, 2), (3, 4))', { keys: [key('1', '2'), key('3', '4')] }],
    ['LIST', 'PARTITION p', { kind: 'in', keys: [] }],
  ])('reads the %s partition %s', (method, sql, partition) => {
    expect(parseStatement(`CREATE TABLE t (c INT) PARTITION BY ${method} (c) (${sql})`)).toMatchObject({
      partitioning: { method: method.toLowerCase(), auto: false, partitions: [partition] },
    });
  });

  it.each<[string, object]>([
    ['AS SELECT 1', { columnNames: undefined }],
    ['(SELECT 1)', { columnNames: undefined }],
    ['(a) AS (SELECT 1)', { columnNames: ['a'] }],
    [
      '(a, b) DISTRIBUTED BY RANDOM BUCKETS AUTO AS SELECT 1, 2',
      { distribution: { method: 'random', buckets: 'auto' } },
    ],
  ])('reads a table from a query: %s', (sql, expected) => {
    expect(parseStatement(`CREATE TABLE t ${sql}`)).toMatchObject({
      kind: 'create-table-as',
      query: { kind: 'select' },
      ...expected,
    });
  });
});
