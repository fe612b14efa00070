import { constantOf } from '../../arguments';
import { overload, type ScalarFunction, scalar, type Spelling } from '../../definition';
import { markers, unlessNull } from '../../sql/fragments';
import { charactersOf, joined, occurrences, reversed } from './characters';
import { limited } from './growth';

const BEYOND_ANY_TEXT = 2 ** 31 - 1;

/** DuckDB reads a negative length backward. */
const notNegative = (sql: string): string => `CASE WHEN ${sql} < 0 THEN 0 ELSE ${sql} END`;

/** The part of `text` that `$1` and `$2` ask for. DuckDB starts before the text at 0, and at too negative a position. */
export function substringOf(text: string, { args }: Spelling): string {
  const isPositive = (index: number): boolean => Number(constantOf(args[index])) > 0;
  const start = isPositive(1) ? '$1' : `CASE WHEN $1 = 0 OR $1 < -length(${text}) THEN ${BEYOND_ANY_TEXT} ELSE $1 END`;
  if (args.length === 2) return `substring(${text}, ${start})`;
  return `substring(${text}, ${start}, ${isPositive(2) ? '$2' : notNegative('$2')})`;
}

export const leftOf = (text: string): string => `left(${text}, ${notNegative('$1')})`;

export const rightOf = (text: string): string =>
  `CASE WHEN $1 < 0 THEN substring(${text}, -CAST($1 AS BIGINT)) ELSE right(${text}, $1) END`;

/** DuckDB trims any Unicode space, and reads a second argument as a set of characters. */
function trimming(name: string, where: string, anchors: readonly string[]): ScalarFunction[] {
  const repeats = anchors.map((anchor) => `'${anchor.replace('X', `(?:' || regexp_escape($1) || ')+`)}'`);
  const byText = repeats.reduce((sql, pattern) => `regexp_replace(${sql}, ${pattern}, '')`, '$0');
  const bySpace = `${name}($0, ' ')`;
  return [
    scalar(`${name}(text, [text]) -> text`, `Removes spaces, or repeats of a text, from ${where}`, ({ args }) =>
      args.length === 1 ? bySpace : byText,
    ),
    scalar(
      `${name}_in(text, [text]) -> text`,
      `Removes spaces, or any of some characters, from ${where}`,
      ({ args }) => (args.length === 1 ? bySpace : `${name}($0, $1)`),
    ),
  ];
}

/** DuckDB fails on an empty filler. */
function padding(name: string, side: string): ScalarFunction {
  const padded = `${name}($0, ${limited(name, ['$1'], '$1')}, $2)`;
  const sql = `CASE WHEN $1 < 0 THEN NULL WHEN $2 = '' AND $1 > length($0) THEN '' ELSE ${padded} END`;
  return scalar(`${name}(text, int, text) -> text`, `Fills on the ${side}, or cuts, to a length`, sql);
}

function replace({ args }: Spelling): string {
  const [before, after] = [constantOf(args[1]), constantOf(args[2])];
  const cannotGrow = after !== undefined && Buffer.byteLength(after) <= Buffer.byteLength(before ?? ' ');
  const growth = ['strlen($0) * strlen($2)', `${occurrences('$0', `nullif($1, '')`)} * (strlen($2) - strlen($1))`];
  return `replace($0, $1, ${cannotGrow ? '$2' : limited('replace', growth, '$2')})`;
}

function replaceEmpty(call: Spelling): string {
  const filler = limited('replace_empty', [`CASE WHEN $1 = '' THEN length($0) * strlen($2) END`], '$2');
  const between = joined(`[''] || ${charactersOf('$0')} || ['']`, filler);
  return `CASE WHEN $1 = '' AND $0 IS NOT NULL THEN ${between} ELSE ${replace(call)} END`;
}

/** Doris's start counts from 0, and must lie within the text. */
function replacePart({ args }: Spelling): string {
  const count = args.length === 4 ? '$3' : 'length($1)';
  const rest = `substring($0, CAST($2 AS BIGINT) + ${count} + 1)`;
  return `CASE WHEN $2 >= 0 AND $2 < length($0) AND ${count} >= 0 THEN left($0, $2) || $1 || ${rest} END`;
}

/** As in Doris, one NULL array empties the whole. */
function joinArrays({ args }: Spelling): string {
  const elements = markers(args).slice(1).join(' || ');
  const separator = limited('concat_ws', [`len(${elements}) * strlen($0)`], '$0');
  return unlessNull(['$0'], `coalesce(${joined(elements, separator)}, '')`);
}

export const STRINGS = [
  // DuckDB's concat skips NULL.
  scalar('concat(text...) -> text', 'Joins texts; NULL if any is', ({ args }) => markers(args).join(' || ')),
  scalar('concat_ws(text, text...) -> text', 'Joins texts with a separator, skipping NULL', 'concat_ws($*)'),
  overload(
    (args) => args.some(({ type }) => type.kind === 'array'),
    scalar('concat_ws(text, array<text>...) -> text', 'Joins the elements of arrays, skipping NULL', joinArrays),
  ),
  // DuckDB's length counts characters.
  scalar('length|octet_length(text) -> int', 'The length in bytes', 'strlen($0)'),
  scalar('char_length|character_length(text) -> int', 'The length in characters', 'length($0)'),
  scalar('bit_length(text) -> int', 'The length in bits', 'strlen($0) * 8'),
  scalar(
    'overlay|insert(text, int, int, text) -> text',
    'Replaces some characters from a position; all the rest if their number is negative',
    unlessNull(
      ['$1', '$2', '$3'],
      `CASE WHEN $1 NOT BETWEEN 1 AND length($0) THEN $0 ELSE left($0, $1 - 1) || $3 || CASE WHEN $2 < 0 THEN '' ELSE substring($0, CAST($1 AS BIGINT) + $2) END END`,
    ),
  ),
  scalar(
    'sub_replace(text, text, int, [int]) -> text',
    'Writes the second text over the first from a position counted from 0, or in place of some characters there',
    replacePart,
  ),
  scalar(
    'substring|substr|mid(text, int, [int]) -> text',
    'The characters from a position, counted from 1 or from the end',
    (call) => substringOf('$0', call),
  ),
  scalar('left|strleft(text, int) -> text', 'The first characters', leftOf('$0')),
  scalar('right|strright(text, int) -> text', 'The last characters; with -n, those from position n', rightOf('$0')),
  ...trimming('trim', 'both ends', ['^X', 'X$']),
  ...trimming('ltrim', 'the start', ['^X']),
  ...trimming('rtrim', 'the end', ['X$']),
  padding('lpad', 'left'),
  padding('rpad', 'right'),
  scalar('replace(text, text, text) -> text', 'Replaces every occurrence', replace),
  scalar(
    'replace_empty(text, text, text) -> text',
    'As `replace`, but an empty text occurs around every character',
    replaceEmpty,
  ),
  scalar(
    'translate(text, text, text) -> text',
    'Replaces each character of the second text with its counterpart in the third, or drops it',
    'translate($0, $1, $2)',
  ),
  scalar(
    'repeat(text, int) -> text',
    'A text several times over',
    `repeat($0, ${limited('repeat', ['strlen($0) * $1'], `CASE WHEN $0 = '' THEN sign($1) ELSE $1 END`)})`,
  ),
  scalar('space(int) -> text', 'A number of spaces', `repeat(' ', ${limited('space', ['$0'], '$0')})`),
  scalar('reverse(text) -> text', 'The characters in reverse order', reversed('$0')),
  scalar(
    'append_trailing_char_if_absent(text, text) -> text',
    'Makes a text end with a character',
    `CASE WHEN length($1) <> 1 THEN NULL WHEN ends_with($0, $1) THEN $0 ELSE $0 || $1 END`,
  ),
  scalar('quote(text) -> text', 'Between single quotes; as in Doris, nothing is escaped', `'''' || $0 || ''''`),
];
