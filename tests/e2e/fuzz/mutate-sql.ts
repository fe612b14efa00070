import { readFileSync } from 'node:fs';
import type { Chance } from './campaign';

export const STATEMENTS = readFileSync(new URL('statements.sql', import.meta.url), 'utf8')
  .trim()
  .split('\n');

const ODD_TOKENS = [
  ...String.raw`' " ${'`'} \ ; /* */ -- # ? @ @@ . , ( ) [ ] { } : -> * NULL '' __proto__ constructor é 😀 ſ 0 -1 1e 1e999 0x`.split(
    ' ',
  ),
  '\0',
  '\u00a0',
  '\ud800',
  '2147483648',
  '9223372036854775808',
  '9'.repeat(50),
];

const tokensOf = (sql: string) => sql.match(/'[^']*'|"[^"]*"|\w+|<=>|->|@@|\/\*\+|\*\/|\S/g) ?? [];

/** Statements near those of a corpus: with tokens dropped, swapped, repeated, or spliced in from another. */
export function mutator(corpus: readonly string[], mostRepeats: number) {
  const samples = corpus.map(tokensOf);
  const vocabulary = [...new Set(samples.flat())];
  const operands = vocabulary.filter((token) => /^[a-z\d']/.test(token));

  return (chance: Chance) => {
    let tokens = chance.pick(samples);
    for (let edits = 1 + chance.below(chance.oneIn(4) ? 6 : 2); edits > 0; edits--) {
      const at = chance.below(tokens.length);
      const donor = chance.pick(samples);
      const from = chance.below(donor.length);
      const span = tokens.slice(at, at + 1 + chance.below(4));
      const operand = tokens.findIndex((token, index) => index >= at && operands.includes(token));
      const splice = (start: number, removed: number, added: string[]) => [
        ...tokens.slice(0, start),
        ...added,
        ...tokens.slice(start + removed),
      ];
      // Most edits keep the grammar, so that they get past the parser.
      const swapOperand = () => splice(operand, 1, [chance.pick(operands)]);
      tokens = chance.pick([
        swapOperand,
        swapOperand,
        swapOperand,
        () => splice(operand, 1, [chance.pick(ODD_TOKENS)]),
        () =>
          splice(
            at,
            chance.below(3),
            chance.several(2, () => chance.pick(vocabulary)),
          ),
        () => splice(at, chance.below(6), donor.slice(from, from + chance.below(12))),
        () =>
          splice(
            at,
            0,
            Array<string[]>(chance.below(chance.oneIn(20) ? mostRepeats : 4))
              .fill(span)
              .flat(),
          ),
        () => tokens.slice(0, at + 1),
      ])();
    }
    return tokens.join(chance.oneIn(50) ? '' : ' ');
  };
}
