import { describe, expect, it } from 'vitest';
import { queryOf } from '../../test/parsing';
import { printQuery } from '../../test/print';

const printed = (sql: string) => printQuery(queryOf(sql));

describe('a query', () => {
  it.each([
    ["SELECT ALL a b, c AS 'd', 'e' \"f\" FROM DUAL", "select a as b, c as d, 'e' as f"],
    ['select distinct *, c.d.t.*, a * b', 'select distinct *, c.d.t.*, (a * b)'],
    ['select * except (a, t.b) replace (c + 1 as c)', 'select * except (a, t.b) replace ((c + 1) as c)'],
    ['select * except (select 1)', 'except[select *; select 1]'],
    ['select a from t where b group by a, 2 having c', 'select a from t where b group by a, 2 having c'],
    ['select 1 from t x tablesample (5 percent) repeatable 2', 'select 1 from t as x sample 5 percent seed 2'],
    [
      'select 1 from t lateral view f(a) v as b, c lateral view outer g() w as d, u x',
      'select 1 from (((t lateral f(a) as v(b, c)) lateral outer g() as w(d)) cross u as x)',
    ],
    [
      'select 1 from t, lateral unnest(a, b) with ordinality u (i, x, y)',
      'select 1 from (t cross unnest(a, b) with ordinality as u(i, x, y))',
    ],
    ['select 1 from t asof join u match_condition (a > b) on c', 'select 1 from (t left u closest (a > b) on c)'],
    ['select 1 from t join [shuffle[skew(t.a(1, 2))]] u on c', 'select 1 from (t inner [shuffle] u on c)'],
    ["select binary a collate x, n'b', default(t.c)", "select a, 'b', default(t.c)"],
    ['select a from t qualify b', 'select a from t qualify b'],
    ['select 1 group by a, b with rollup', 'select 1 group by rollup(a, b)'],
    ['select 1 group by rollup (a)', 'select 1 group by rollup(a)'],
    ['select 1 group by cube (a, b)', 'select 1 group by cube(a, b)'],
    ['select 1 group by grouping sets ((a, b), c, ())', 'select 1 group by sets (a, b), (c), ()'],
    ['select 1 order by a asc, b desc nulls first', 'select 1 order by a, b desc nulls first'],
    ['select 1 limit 2, 3', 'select 1 limit 3 offset 2'],
    ['select 1 limit 3 offset 2', 'select 1 limit 3 offset 2'],
    ['select 1 limit 18446744073709551615', 'select 1 limit 9007199254740991 offset 0'],
    ['values (1, default), (2, 3)', 'values (1, default), (2, 3)'],
    [
      'with recursive a (x) as (select 1), b as (select 2) select 3',
      'with recursive a(x) as (select 1), b as (select 2) select 3',
    ],
    ['select 1 union select 2 union distinct select 3', 'union[select 1; select 2; select 3]'],
    ['select 1 union select 2 union all select 3', 'union all[union[select 1; select 2]; select 3]'],
    ['select 1 minus select 2 intersect select 3', 'except[select 1; intersect[select 2; select 3]]'],
    ['select 1 intersect select 2 union select 3', 'union[intersect[select 1; select 2]; select 3]'],
    ['select 1 except (select 2 except select 3)', 'except[select 1; except[select 2; select 3]]'],
    ['select 1 union select 2 order by 1 limit 1', 'union[select 1; select 2] order by 1 limit 1 offset 0'],
    ['(select 1 union select 2 limit 1) union select 3', 'union[union[select 1; select 2] limit 1 offset 0; select 3]'],
    ['((select a order by a)) limit 1', 'select a order by a limit 1 offset 0'],
    ['(select a limit 5) order by a', '(select a limit 5 offset 0) order by a'],
    ['(select a limit 5) limit 9', '(select a limit 5 offset 0) limit 9 offset 0'],
    ['with a as (select 1) (with a as (select 2) select 3)', 'with a as (select 1) (with a as (select 2) select 3)'],
  ])('%s', (sql, expected) => {
    expect(printed(sql)).toBe(expected);
  });

  it.each(
    'date year value comment user name type status count first last end offset timestamp text view any'.split(' '),
  )('takes %s for a name', (word) => {
    const expected = `select ${word}, 1 as ${word} from ${word} as ${word} where (${word} = 1) order by ${word}`;
    expect(printed(`select ${word}, 1 ${word} from ${word} ${word} where ${word} = 1 order by ${word}`)).toBe(expected);
  });

  it("keeps each item's text and each name's place", () => {
    expect(queryOf('select ( a+1 ) /* c */ x, F(b) from d.t')).toMatchObject({
      items: [
        { text: '( a+1 )', expr: { left: { offset: 9 } } },
        { text: 'F(b)', expr: { offset: 26 } },
      ],
      from: { name: { offset: 36 } },
    });
  });

  it('reads hints', () => {
    expect(
      queryOf("select /*+ SET_VAR(Query_Timeout=1, time_zone='+08:00' x=-1), LEADING(a {b}) ORDERED */ 1"),
    ).toHaveProperty('hints', [
      {
        kind: 'set-var',
        settings: [
          { name: 'query_timeout', value: '1' },
          { name: 'time_zone', value: '+08:00' },
          { name: 'x', value: '-1' },
        ],
      },
      { kind: 'hint', name: 'leading', args: ['a', '{', 'b', '}'] },
      { kind: 'hint', name: 'ordered', args: [] },
    ]);
  });
});

describe('FROM', () => {
  it.each([
    ['a, b join c on x, d', '((a cross (b inner c on x)) cross d)'],
    ['a inner join b using (x, y) cross join c', '((a inner b using (x, y)) cross c)'],
    ['a left outer join b on x right join c on y full join d on z', '(((a left b on x) right c on y) full d on z)'],
    ['a left semi join b on x right anti join c on y', '((a left-semi b on x) right-anti c on y)'],
    ['a left anti join b on x right semi join c on y', '((a left-anti b on x) right-semi c on y)'],
    ['a natural left join b', '(a natural left b)'],
    ['a join (b join c on x) on y', '(a inner (b inner c on x) on y)'],
    ['a join [broadcast] b join /*+ SHUFFLE */ c', '((a inner [broadcast] b) inner [shuffle] c)'],
    ['c.d.t partition (p, q) x [PREAGGOPEN]', 'c.d.t partition (p, q) as x'],
    ['t partition p', 't partition (p)'],
    ['dual.t', 'dual.t'],
    ['(values (1)) as v (x)', '(values (1)) as v(x)'],
    ['((select 1)) x', '(select 1) as x'],
    ['((select 1) x)', '(select 1) as x'],
    ['((select 1) union (select 2)) x', '(union[select 1; select 2]) as x'],
    ['((select 1) x join (select 2) y)', '((select 1) as x inner (select 2) as y)'],
    ['Numbers("number" = "3") n, catalogs()', '(numbers{"number":"3"} as n cross catalogs{})'],
  ])('%s', (sql, expected) => {
    expect(printed(`select * from ${sql}`)).toBe(`select * from ${expected}`);
  });
});
