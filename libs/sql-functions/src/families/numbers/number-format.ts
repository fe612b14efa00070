import { literal } from '@thetis/query-tree';
import { INT, isInteger } from '@thetis/types';
import { nth } from '../../arguments';
import { callback } from '../../callback';
import { rewrite, scalar, type Spelling } from '../../definition';
import { using } from '../../sql/fragments';

const MOST_PLACES = 1024;

const fractionOf = (digits: string): string => `CASE WHEN $1 = 0 THEN '' ELSE '.' || rpad(${digits}, $1, '0') END`;

/** `format` makes up the later digits of a very large double, which is always a whole number. */
const largeDouble = callback('large_double_text', ['double'], 'text', (value) => BigInt(value).toLocaleString('en-US'));

const DOUBLE_TEXT = `CASE WHEN isfinite($0) AND abs($0) > 1e20 THEN ${largeDouble('$0')} || ${fractionOf(`''`)} ELSE format('{:,.' || $1 || 'f}', $0) END`;

/** An integer or a decimal is written from its own digits, as `format` would make it a double. */
function exactText(): string {
  const whole = `format('{:,}', CAST('0' || ltrim(split_part(digits, '.', 1), '-') AS UHUGEINT))`;
  const fraction = fractionOf(`split_part(digits, '.', 2)`);
  return using(
    'digits',
    'CAST($0 AS VARCHAR)',
    `CASE WHEN digits[1] = '-' THEN '-' ELSE '' END || ${whole} || ${fraction}`,
  );
}

function groupedText({ args }: Spelling): string {
  const text = nth(args, 0).type.kind === 'double' ? DOUBLE_TEXT : exactText();
  const failure = `error('The places of format_round must be from 0 to ${MOST_PLACES}, not ' || $1)`;
  return `CASE WHEN $1 BETWEEN 0 AND ${MOST_PLACES} THEN ${text} ELSE ${failure} END`;
}

export const NUMBER_FORMATS = [
  scalar(
    'format_round(number, int) -> text',
    `Rounds to 0 to ${MOST_PLACES} places, and writes the number with commas, as in \`1,234.50\``,
    groupedText,
    {
      bind: (args, { self, call }) =>
        self([isInteger(nth(args, 0).type) ? nth(args, 0) : call('round', ...args), nth(args, 1)]),
    },
  ),
  rewrite('money_format(number) -> text', '`format_round(x, 2)`', (args, { call }) =>
    call('format_round', nth(args, 0), literal(INT, '2')),
  ),
  scalar('bin(bigint) -> text', "The binary digits, in two's complement", 'bin($0)'),
];
