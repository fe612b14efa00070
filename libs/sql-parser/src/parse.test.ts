import { ThetisError } from '@thetis/errors';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { errorOf } from '../test/parsing';
import { parseStatement, parseStatements } from './parse';

const SAMPLES = [
  "with c ( x ) as ( select 1 ) select /*+ set_var ( a = 1 ) */ distinct t . * except ( a ) , case when a then 'b' end from t left join [ shuffle ] ( select 1 ) u on a = b where a not in ( 1 , 2 ) group by rollup ( a ) having b order by 1 desc limit 1 , 2",
  "select cast ( a as decimal ( 9 , 2 ) ) , sum ( a ) over ( partition by b rows between 1 preceding and current row ) , trim ( both 'x' from a ) , a + interval 1 day union all ( values ( @a , ? ) )",
  "create table t ( a int not null default - 1 , b array < int > , index i ( a ) ) duplicate key ( a ) partition by range ( a ) ( partition p values [ ( 1 ) , ( 2 ) ) ) distributed by hash ( a ) buckets 1 properties ( 'a' = 'b' )",
  "insert into d . t with label l ( a ) values ( default ) , ( x'41' )",
  'update t temporary partition ( p ) x set a = default , b = 1 from u where a',
  'delete from t partition p using u where a = 1',
  "alter table t add column ( a int , b int ) to r , add rollup r ( a ) from q , s ( b ) , drop rollup r , s , modify partition ( * ) set ( 'a' = 'b' ) , add partition p values less than ( 1 )",
  "create materialized view v ( a comment 'x' ) build deferred refresh auto on schedule every 1 day key ( a ) as select a from t",
  'set global a = on , @@session . b = 1 , names utf8',
  "show full columns from t from d like 'a'",
];

describe('several statements', () => {
  it('yields each with its text and place', () => {
    const parsed = [...parseStatements("; select ';' -- ;\n;; /* c */ use d ; -- end")];
    expect(parsed).toMatchObject([
      { text: "select ';'", offset: 2, last: false },
      { text: 'use d', offset: 29, last: true, statement: { database: { offset: 33 } } },
    ]);
  });

  it.each(['select from', "'open"])('yields the first although the second is %s', (faulty) => {
    const statements = parseStatements(`use d;\n${faulty}`);
    expect(statements.next().value).toMatchObject({ text: 'use d', last: false });
    expect(() => statements.next()).toThrow('Syntax error at line 2');
  });

  it('counts parameters anew in each', () => {
    const [, second] = parseStatements('select ?; select ?');
    expect(second).toHaveProperty('statement.query.items.0.expr.index', 0);
  });

  it('finds none among comments', () => {
    expect([...parseStatements(' ; /* a */')]).toEqual([]);
    expect(errorOf('-- a').code).toBe('empty-query');
  });
});

describe('the tree', () => {
  const isFrozen = (value: unknown): boolean =>
    Object.isFrozen(value) && (typeof value !== 'object' || Object.values(value ?? {}).every(isFrozen));

  it.each(SAMPLES)('is frozen, plain data (%#)', (sql) => {
    const tree = parseStatement(sql);
    expect(isFrozen(tree)).toBe(true);
    expect(JSON.parse(JSON.stringify(tree))).toEqual(tree);
  });
});

describe('arbitrary text', () => {
  const vocabulary = [
    ...new Set(SAMPLES.flatMap((sql) => sql.split(' '))),
    ...'\' " ` \\ ; /* -- 1e __proto__'.split(' '),
  ];
  const token = fc.constantFrom(...vocabulary);

  const mutated = fc
    .tuple(
      fc.constantFrom(...SAMPLES),
      fc.array(fc.tuple(fc.nat(), fc.nat(2), fc.array(token, { maxLength: 2 })), { minLength: 1, maxLength: 3 }),
    )
    .map(([sql, edits]) => {
      const tokens = sql.split(' ');
      for (const [at, removed, added] of edits) tokens.splice(at % tokens.length, removed, ...added);
      return tokens.join(' ');
    });

  it.each([
    ['characters', fc.string({ unit: 'binary' }).map((text) => `select ${text}`)],
    [
      'token soup',
      fc.tuple(fc.array(token), fc.constantFrom(' ', '')).map(([tokens, gap]) => `select ${tokens.join(gap)}`),
    ],
    ['mutated statements', mutated],
  ])('gives a tree, a refusal or a placed syntax error: %s', (_, text) => {
    const property = fc.property(text, (sql) => {
      try {
        Array.from(parseStatements(sql));
      } catch (error) {
        expect(error).toBeInstanceOf(ThetisError);
        expect(String(error)).toMatch(/Syntax error at line \d+, column \d+: |is not supported/);
      }
    });
    fc.assert(property, { seed: 4, numRuns: 2000 });
  });
});
