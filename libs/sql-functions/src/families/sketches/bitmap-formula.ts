import { ThetisError } from '@thetis/errors';

const MOST_TOKENS = 100;
const OPERATORS = ['&', '|', '^', '-'] as const;

export type SetOperator = (typeof OPERATORS)[number];

/** A key, which stands for the union of its rows' bitmaps, or an operation on two formulas. */
export type Formula = string | { readonly operator: SetOperator; readonly left: Formula; readonly right: Formula };

/** Reads `(a|b)&c-d`. The operators bind equally, from the left. A backslash makes any character part of a key. */
export function parseFormula(text: string): Formula {
  const invalid = (reason: string): ThetisError =>
    new ThetisError('invalid-argument', `Invalid bitmap expression: ${reason}`);
  const tokens = text.match(/[&|^()-]|(?:\\[^]?|[^&|^() \t\\-])+/g) ?? [];
  if (tokens.length > MOST_TOKENS) throw invalid(`it has over ${MOST_TOKENS} parts`);
  let at = 0;

  function operand(): Formula {
    const token = tokens[at++];
    if (token === undefined || /^[&|^)-]/.test(token)) throw invalid('a key is missing');
    if (token !== '(') return token.replace(/\\([^]?)/g, '$1');
    const inner = chain();
    if (tokens[at++] !== ')') throw invalid('a parenthesis is not closed');
    return inner;
  }

  function chain(): Formula {
    let left = operand();
    for (;;) {
      const operator = OPERATORS.find((each) => each === tokens[at]);
      if (!operator) return left;
      at++;
      left = { operator, left, right: operand() };
    }
  }

  const formula = chain();
  if (at < tokens.length) throw invalid('an operator is missing');
  return formula;
}

export const keysOf = (formula: Formula): string[] =>
  typeof formula === 'string' ? [formula] : [...keysOf(formula.left), ...keysOf(formula.right)];
