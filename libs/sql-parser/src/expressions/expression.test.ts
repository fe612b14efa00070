import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { printExpr } from '../../test/print';
import { parseExpression } from '../parse';

const printed = (sql: string) => printExpr(parseExpression(sql));

describe('operators', () => {
  it.each([
    ['a or b xor c and not d', '(a or (b xor (c and (not d))))'],
    ['a || b OR c && d AND e', '(a or (b or (c and d and e)))'],
    ['!a = b and c', '((not (a = b)) and c)'],
    ['a != b == c', '((a <> b) = c)'],
    ['a !< b !> c', '((a >= b) <= c)'],
    ['a <=> b is not null', '((a <=> b) is not null)'],
    ['not a is true', '(not (a is true))'],
    ['a | b & c + d * e ^ -f', '(a | (b & (c + (d * (e ^ (- f))))))'],
    ['a div b mod c % d', '(((a div b) % c) % d)'],
    ['a - -1', '(a - (- 1))'],
    ['a not between 1 and 2 + 3 and b', '((a not between 1 and (2 + 3)) and b)'],
    ["a not like 'x' escape '|' or a rlike b", "((a not like 'x' escape '|') or (a regexp b))"],
    ['a not in (1, b or c)', '(a not in (1, (b or c)))'],
    ['a in (select 1)', '(a in query (select 1))'],
    ['a in ((select 1))', '(a in query (select 1))'],
    ['a in ((select 1) union (select 2))', '(a in query (union[select 1; select 2]))'],
    ['a in ((select 1), 2)', '(a in ((select 1), 2))'],
    ['((select 1) + 2)', '((select 1) + 2)'],
    ['(((select a)) limit 1)', '(select a limit 1 offset 0)'],
    ['a > some (select 1)', '(a > any (select 1))'],
    ['a <> all ((select 1))', '(a <> all (select 1))'],
    ['a = any(b)', '(a = any(b))'],
    ['not exists (select 1)', '(not exists (select 1))'],
  ])('%s', (sql, expected) => {
    expect(printed(sql)).toBe(expected);
  });

  // Loosest first. Only the parentheses that these levels demand are written, and the parser must restore the rest.
  const levels = ['or', 'xor', 'and', 'not', 'like regexp', '= <> < >= <=>', '|', '&', '+ -', '* / % div', '^', '~'];
  type Written = { minimal: string; full: string; level: number };
  const atLeast = (level: number, { minimal, level: own }: Written) => (own < level ? `(${minimal})` : minimal);
  const operator = fc.constantFrom(...levels.flatMap((ops, level) => ops.split(' ').map((op) => ({ op, level }))));

  function combine({ op, level }: { op: string; level: number }, left: Written, right: Written): Written {
    if (op === 'not' || op === '~')
      return { minimal: `${op} ${atLeast(level, right)}`, full: `(${op} ${right.full})`, level };
    // A chain of AND or OR is one node, so a tree of two keeps its parentheses.
    const leftLevel = op === 'and' || op === 'or' ? level + 1 : level;
    const minimal = `${atLeast(leftLevel, left)} ${op} ${atLeast(level + 1, right)}`;
    return { minimal, full: `(${left.full} ${op} ${right.full})`, level };
  }

  const leaf = fc.constantFrom('a', 't.b', '1', 'null').map((text) => ({ minimal: text, full: text, level: Infinity }));
  const tree = (depth: number): fc.Arbitrary<Written> => {
    if (depth === 0) return leaf;
    const child = tree(depth - 1);
    return fc.oneof(leaf, { weight: 4, arbitrary: fc.tuple(operator, child, child).map((parts) => combine(...parts)) });
  };

  it('groups as a fully parenthesised print does', () => {
    const property = fc.property(tree(5), ({ minimal, full }) => {
      expect(printed(minimal)).toBe(full);
      expect(printed(full)).toBe(full);
    });
    fc.assert(property, { seed: 3, numRuns: 1000 });
  });
});

describe('operands', () => {
  it.each([
    ["f(NULL, True, 1.50, x'41', ?, ?)", "f(null, true, 1.50, x'41', ?0, ?1)"],
    ["f(DATE '2020-01-01', TIMESTAMP '2020-01-01 1:00')", "f(date '2020-01-01', datetime '2020-01-01 1:00')"],
    ['f(@a, @`b c`, @@Wait, @@GLOBAL.x, @@local.y)', 'f(@a, @b c, @@wait, @@global.x, @@session.y)'],
    ['c.d.t.select', 'c.d.t.select'],
    ['CASE a WHEN 1 THEN end WHEN 2 THEN 3 ELSE 4 END', 'case a when 1 then end when 2 then 3 else 4 end'],
    ['CASE WHEN a THEN 1 END', 'case when a then 1 end'],
    ['CAST(a AS DecimalV3(9, 2))', 'cast(a as decimalv3(9, 2))'],
    ['CONVERT(a, SIGNED INTEGER)', 'cast(a as signed)'],
    ['cast(a as varchar(*))', 'cast(a as varchar)'],
    ['cast(a as double precision)', 'cast(a as double)'],
    ['cast(a as map<int,array<struct<x:char(1)>>>)', 'cast(a as map<int, array<struct<x char(1)>>>)'],
    ['d + INTERVAL 1 + n DAY - 1', '((d + (interval (1 + n) day)) - 1)'],
    ['EXTRACT(YEAR FROM d)', "extract('year', d)"],
    ['TIMESTAMPDIFF(Day, a, b)', "timestampdiff('day', a, b)"],
    ['SUBSTRING(a FROM 1 FOR 2)', 'substring(a, 1, 2)'],
    ['substr(a, 1)', 'substr(a, 1)'],
    ["TRIM(LEADING 'x' FROM a)", "ltrim(a, 'x')"],
    ['TRIM(TRAILING FROM a)', 'rtrim(a)'],
    ["TRIM('x' FROM a)", "trim(a, 'x')"],
    ["TRIM(a, 'x')", "trim(a, 'x')"],
    ["POSITION('x' IN a)", "locate('x', a)"],
    ['COUNT(*) + count(DISTINCT a, b) + sum(ALL a)', '((count(*) + count(distinct a, b)) + sum(a))'],
    ["GROUP_CONCAT(DISTINCT a ORDER BY b DESC SEPARATOR '-')", "group_concat(distinct a, '-' order by b desc)"],
    ['f(CURRENT_DATE, current_timestamp(3), `current_user`)', 'f(current_date(), current_timestamp(3), current_user)'],
    ['IF(LEFT(a, 1), DATABASE(), mod(1, 2))', 'if(left(a, 1), database(), mod(1, 2))'],
    ['Db.Fn(1)', 'Db.fn(1)'],
    ['rank() over ()', 'rank() over ()'],
    ['lag(a) ignore nulls over (order by b nulls last)', 'lag(a) ignore nulls over (order by b nulls last)'],
    ['lag(a ignore nulls) over ()', 'lag(a) ignore nulls over ()'],
    [
      'sum(a) over (partition by b, c rows 2 preceding)',
      'sum(a) over (partition by b, c rows 2 preceding to current-row)',
    ],
    [
      'sum(a) over (range between current row and unbounded following)',
      'sum(a) over (range current-row to unbounded-following)',
    ],
  ])('%s', (sql, expected) => {
    expect(printed(sql)).toBe(expected);
  });
});
