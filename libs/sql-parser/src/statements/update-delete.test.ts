import { describe, expect, it } from 'vitest';
import { parseStatement } from '../parse';

const named = (...parts: string[]) => ({ parts });

describe('UPDATE and DELETE', () => {
  it.each<[string, object]>([
    [
      'UPDATE d.t SET a = b = 1, t.b = DEFAULT',
      {
        kind: 'update',
        target: { name: named('d', 't'), partitions: undefined, alias: undefined },
        assignments: [
          { column: named('a'), value: { kind: 'comparison' } },
          { column: named('t', 'b'), value: { kind: 'default' } },
        ],
        from: undefined,
        where: undefined,
      },
    ],
    [
      'WITH c AS (SELECT 1) UPDATE /*+ SET_VAR(a=1) */ t PARTITION (p) x SET a = 1 FROM c JOIN u ON b WHERE e',
      {
        with: { ctes: [{ name: 'c' }] },
        hints: [{ kind: 'set-var' }],
        target: { partitions: { names: ['p'], temporary: false }, alias: { name: 'x' } },
        from: { kind: 'join' },
        where: named('e'),
      },
    ],
    ['DELETE FROM t', { kind: 'delete', target: { name: named('t') }, using: undefined, whereText: '' }],
    [
      'DELETE FROM t PARTITION p WHERE (k >= 3)  AND v = "a;" -- why',
      { target: { partitions: { names: ['p'] } }, where: { kind: 'logical' }, whereText: '(k >= 3)  AND v = "a;"' },
    ],
    [
      'WITH c AS (SELECT 1) DELETE /*+ SET_VAR(a=1) */ FROM t TEMPORARY PARTITIONS (p, q) AS x USING c JOIN u USING (k) WHERE e',
      {
        with: { ctes: [{ name: 'c' }] },
        hints: [{ kind: 'set-var' }],
        target: { partitions: { names: ['p', 'q'], temporary: true }, alias: { name: 'x' } },
        using: { kind: 'join', using: ['k'] },
        whereText: 'e',
      },
    ],
    ['DELETE FROM t temporary WHERE e', { target: { partitions: undefined, alias: { name: 'temporary' } } }],
    ['EXPLAIN UPDATE t SET a = 1', { kind: 'explain', statement: { kind: 'update' } }],
    ['DESC VERBOSE DELETE FROM t WHERE a', { kind: 'explain', verbose: true, statement: { kind: 'delete' } }],
  ])('%s', (sql, expected) => {
    expect(parseStatement(sql)).toMatchObject(expected);
  });
});
