import type { BinaryOperatorName, ComparisonOperatorName } from '../syntax/expression';

/**
 * Doris's precedence, loosest first. Unlike in MySQL, `!` is as loose as NOT, and IS, IN, LIKE and BETWEEN are looser
 * than comparisons.
 */
export const LEVEL = {
  pipes: 0,
  or: 1,
  xor: 2,
  and: 3,
  not: 4,
  predicate: 5,
  comparison: 6,
  bitOr: 7,
  bitAnd: 8,
  additive: 9,
  multiplicative: 10,
  bitXor: 11,
  unary: 12,
  member: 13,
} as const;

export type Infix = { readonly level: number } & (
  | { readonly kind: 'logical'; readonly operator: 'and' | 'or'; readonly pipes?: true }
  | { readonly kind: 'binary'; readonly operator: BinaryOperatorName }
  | { readonly kind: 'comparison'; readonly operator: ComparisonOperatorName }
  | { readonly kind: 'predicate' | 'member' | 'collate' }
  | { readonly kind: 'refused'; readonly what: string }
);

const OR: Infix = { kind: 'logical', operator: 'or', level: LEVEL.or };
const AND: Infix = { kind: 'logical', operator: 'and', level: LEVEL.and };
const PREDICATE: Infix = { kind: 'predicate', level: LEVEL.predicate };
const MEMBER: Infix = { kind: 'member', level: LEVEL.member };

const binary = (operator: BinaryOperatorName, level: number): Infix => ({ kind: 'binary', operator, level });
const comparison = (operator: ComparisonOperatorName): Infix => ({
  kind: 'comparison',
  operator,
  level: LEVEL.comparison,
});
const refused = (what: string): Infix => ({ kind: 'refused', what, level: LEVEL.unary });

const TEXT_SEARCH = ['', '_ANY', '_ALL', '_PHRASE', '_PHRASE_PREFIX', '_PHRASE_EDGE', '_REGEXP'].map(
  (mode) => `MATCH${mode}`,
);

/** All that may follow an operand, by its first token. */
export const INFIX: ReadonlyMap<string, Infix> = new Map([
  ['OR', OR],
  ['||', { kind: 'logical', operator: 'or', pipes: true, level: LEVEL.pipes }],
  ['XOR', binary('xor', LEVEL.xor)],
  ['AND', AND],
  ['&&', AND],
  ...['IS', 'NOT', 'BETWEEN', 'IN', 'LIKE', 'REGEXP', 'RLIKE'].map((key) => [key, PREDICATE] as const),
  ...(['=', '<>', '<', '<=', '>', '>=', '<=>'] as const).map((key) => [key, comparison(key)] as const),
  ['==', comparison('=')],
  ['!=', comparison('<>')],
  ['!<', comparison('>=')],
  ['!>', comparison('<=')],
  ['|', binary('|', LEVEL.bitOr)],
  ['&', binary('&', LEVEL.bitAnd)],
  ['+', binary('+', LEVEL.additive)],
  ['-', binary('-', LEVEL.additive)],
  ['*', binary('*', LEVEL.multiplicative)],
  ['/', binary('/', LEVEL.multiplicative)],
  ['%', binary('%', LEVEL.multiplicative)],
  ['MOD', binary('%', LEVEL.multiplicative)],
  ['DIV', binary('div', LEVEL.multiplicative)],
  ['^', binary('^', LEVEL.bitXor)],
  ['[', MEMBER],
  ['.', MEMBER],
  ['->', refused('The operator ->')],
  [':=', refused('Assignment with := in an expression')],
  ['COLLATE', { kind: 'collate', level: LEVEL.member }],
  ...TEXT_SEARCH.map((key) => [key, refused(key)] as const),
]);
