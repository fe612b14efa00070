import { describe, expect, it } from 'vitest';
import { errorOf, queryOf } from '../test/parsing';
import { MAX_NESTING, MAX_STATEMENT_BYTES, MAX_STATEMENT_TERMS, MAX_TREE_HEIGHT } from './limits';
import { parseExpression, parseStatement } from './parse';

const nest = (open: string, core: string, close: string) => (n: number) => open.repeat(n) + core + close.repeat(n);

describe('depth', () => {
  it.each<[string, string, (n: number) => string]>([
    ['parentheses', 'select ', nest('(', '1', ')')],
    ['parentheses around a subquery', 'select ', nest('(', 'select 1', ')')],
    ['parenthesised queries', '', nest('(', 'select 1', ')')],
    ['parenthesised tables', 'select 1 from ', nest('(', 't', ')')],
    ['derived tables', '', nest('select 1 from (', 'select 1', ') t')],
    ['CTEs', '', nest('with c as (', 'select 1', ') select 1')],
    ['calls', 'select ', nest('f(', '1', ')')],
    ['CASE', 'select ', nest('case when a then ', '1', ' end')],
    ['NOT', 'select ', nest('not ', 'a', '')],
    ['signs', 'select ', nest('- ', '1', '')],
    ['intervals', 'select ', nest('interval ', '1', ' day')],
    ['types', 'create table t (c ', (n) => `${nest('array<', 'int', '>')(n)})`],
  ])('limits %s', (_, prefix, nested) => {
    expect(() => parseStatement(prefix + nested(MAX_NESTING - 5))).not.toThrow();
    expect(errorOf(prefix + nested(MAX_NESTING + 1)).code).toBe('limit-exceeded');
    expect(errorOf(prefix + nested(20_000)).code).toBe('limit-exceeded');
  });

  it('has stack enough when each level passes through every precedence', () => {
    const sql = `select ${nest('a or b xor c and d = e | f & g + h * i ^ f(', '1', ')')(MAX_NESTING + 1)}`;
    expect(errorOf(sql).code).toBe('limit-exceeded');
  });

  it.each([
    ['select 1', ' + 1'],
    ['select a', ' is null'],
    ['select 1 from t', ' join t'],
    ['select 1 from t', ', t'],
  ])('limits the chain %s%s…', (head, link) => {
    expect(() => parseStatement(head + link.repeat(MAX_TREE_HEIGHT - 5))).not.toThrow();
    expect(errorOf(head + link.repeat(MAX_TREE_HEIGHT)).code).toBe('limit-exceeded');
    expect(errorOf(head + link.repeat(20_000)).code).toBe('limit-exceeded');
  });

  it('limits a chain of alternating set operations', () => {
    expect(errorOf(`select 1${' union select 1 except select 1'.repeat(MAX_TREE_HEIGHT)}`).code).toBe('limit-exceeded');
  });
});

describe('size', () => {
  it('takes long flat lists', () => {
    expect(parseExpression(`a in (0${', 1'.repeat(99_999)})`)).toHaveProperty('items.length', 100_000);
    expect(parseExpression(`a${' or a = 1'.repeat(9_999)}`)).toHaveProperty('operands.length', 10_000);
    expect(queryOf(`select 1${' union all select 1'.repeat(1_999)}`)).toHaveProperty('operands.length', 2_000);
    expect(queryOf(`values (0, '')${", (1, 'a')".repeat(49_999)}`)).toHaveProperty('rows.length', 50_000);
  });

  it('takes very long tokens', () => {
    const long = 'a'.repeat(10_000_000);
    expect(parseExpression(`'${long}'`)).toHaveProperty('value.length', long.length);
    expect(parseExpression(`${long} -- ${long}`)).toHaveProperty('parts.0.length', long.length);
  });

  it('counts the text in bytes', () => {
    expect(errorOf(`select '${'é'.repeat(MAX_STATEMENT_BYTES / 2)}'`).message).toBe(
      'The SQL text is larger than 64 MiB',
    );
  });

  it('limits the number of terms', { timeout: 60_000 }, () => {
    expect(errorOf(`select /*+ h${'('.repeat(MAX_STATEMENT_TERMS)} */ 1`).message).toContain(
      'words, values and operators',
    );
  });
});
