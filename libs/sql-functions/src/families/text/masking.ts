import { ThetisError } from '@thetis/errors';
import { requireConstant } from '../../arguments';
import { type ScalarFunction, scalar } from '../../definition';
import { markers } from '../../sql/fragments';

const CAPITALS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ';
const CLASSES = [
  { members: CAPITALS, mask: `'X'` },
  { members: CAPITALS.toLowerCase(), mask: `'x'` },
  { members: '0123456789', mask: `'n'` },
];

function masked(given: readonly string[] = []): string {
  const images = CLASSES.map(({ members, mask }, index) => `repeat(${given[index] ?? mask}, ${members.length})`);
  return `translate($0, '${CLASSES.map(({ members }) => members).join('')}', ${images.join(' || ')})`;
}

/** Doris counts bytes. Masking keeps each in its place, so the two texts can be cut anywhere and put together. */
function partly(end: 'first' | 'last'): ScalarFunction {
  const name = `mask_${end}_n`;
  const [head, tail] = end === 'first' ? [masked(), '$0'] : ['$0', masked()];
  const cut = end === 'first' ? 'CAST($1 AS BIGINT)' : 'CASE WHEN $1 > strlen($0) THEN 0 ELSE strlen($0) - $1 END';
  const spliced = `decode(encode(${head})[:${cut}] || encode(${tail})[${cut} + 1:])`;
  return scalar(`${name}(text, [int]) -> text`, `As \`mask\`, for the ${end} bytes only`, ({ args }) =>
    args.length === 1
      ? masked()
      : `CASE WHEN $1 < 0 THEN error('The count of ${name} must not be negative') ELSE ${spliced} END`,
  );
}

export const MASKS = [
  scalar(
    'mask(text, [text], [text], [text]) -> text',
    'Hides ASCII capitals, small letters and digits behind X, x and n, or behind the characters given',
    ({ args }) => masked(markers(args).slice(1)),
    {
      bind(args, { self }) {
        const masks = args.slice(1).map((arg) => requireConstant(arg, 'character of mask'));
        if (masks.every((mask) => mask === null || Buffer.byteLength(mask) === 1)) return self(args);
        throw new ThetisError('invalid-argument', 'Each replacement of mask must be one ASCII character');
      },
    },
  ),
  partly('first'),
  partly('last'),
  scalar(
    'digital_masking(text) -> text',
    'The first three and the last four digits of a telephone number, around `****`',
    `left($0, 3) || '****' || right($0, 4)`,
  ),
];
