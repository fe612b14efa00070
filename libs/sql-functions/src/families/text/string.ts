import { BIGINT, isNumeric, varchar } from '@thetis/types';
import { constantOf, nth } from '../../arguments';
import { castTo } from '../../conversion/cast-to';
import { rewrite, type ScalarFunction, scalar, type Spelling } from '../../definition';
import { markers, unlessNull } from '../../sql/fragments';

const BEYOND_ANY_TEXT = 2 ** 31 - 1;

/** DuckDB reads a negative length backward. */
const notNegative = (sql: string): string => `CASE WHEN ${sql} < 0 THEN 0 ELSE ${sql} END`;

/** DuckDB starts before the text at 0, and at a negative position that the text is too short for. */
function substring({ args }: Spelling): string {
  const isPositive = (index: number): boolean => Number(constantOf(args[index])) > 0;
  const start = isPositive(1) ? '$1' : `CASE WHEN $1 = 0 OR $1 < -length($0) THEN ${BEYOND_ANY_TEXT} ELSE $1 END`;
  if (args.length === 2) return `substring($0, ${start})`;
  return `substring($0, ${start}, ${isPositive(2) ? '$2' : notNegative('$2')})`;
}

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
  const sql = `CASE WHEN $1 < 0 THEN NULL WHEN $2 = '' AND $1 > length($0) THEN '' ELSE ${name}($0, $1, $2) END`;
  return scalar(`${name}(text, int, text) -> text`, `Fills on the ${side}, or cuts, to a length`, sql);
}

const SPLIT = 'string_split($0, $1)';

export const STRINGS = [
  // DuckDB's concat skips NULL.
  scalar('concat(text...) -> text', 'Joins texts; NULL if any is', ({ args }) => markers(args).join(' || ')),
  scalar('concat_ws(text, text...) -> text', 'Joins texts with a separator, skipping NULL', 'concat_ws($*)'),
  // DuckDB's length counts characters.
  scalar('length|octet_length(text) -> int', 'The length in bytes', 'strlen($0)'),
  scalar('char_length|character_length(text) -> int', 'The length in characters', 'length($0)'),
  scalar('bit_length(text) -> int', 'The length in bits', 'strlen($0) * 8'),
  scalar('lower|lcase(text) -> text', 'In lower case', 'lower($0)'),
  scalar('upper|ucase(text) -> text', 'In upper case', 'upper($0)'),
  scalar(
    'initcap(text) -> text',
    'Each run of letters and digits with a capital, and the rest in lower case',
    String.raw`array_to_string(list_transform(regexp_extract_all(lower($0), '[\pL\pN]+|[^\pL\pN]*'), lambda w: upper(left(w, 1)) || substring(w, 2)), '')`,
  ),
  scalar(
    'overlay|insert(text, int, int, text) -> text',
    'Replaces some characters from a position; all the rest if their number is negative',
    unlessNull(
      ['$1', '$2', '$3'],
      `CASE WHEN $1 NOT BETWEEN 1 AND length($0) THEN $0 ELSE left($0, $1 - 1) || $3 || CASE WHEN $2 < 0 THEN '' ELSE substring($0, CAST($1 AS BIGINT) + $2) END END`,
    ),
  ),
  scalar(
    'substring|substr|mid(text, int, [int]) -> text',
    'The characters from a position, counted from 1 or from the end',
    substring,
  ),
  scalar('left|strleft(text, int) -> text', 'The first characters', `left($0, ${notNegative('$1')})`),
  scalar(
    'right|strright(text, int) -> text',
    'The last characters; with -n, those from position n',
    'CASE WHEN $1 < 0 THEN substring($0, -CAST($1 AS BIGINT)) ELSE right($0, $1) END',
  ),
  ...trimming('trim', 'both ends', ['^X', 'X$']),
  ...trimming('ltrim', 'the start', ['^X']),
  ...trimming('rtrim', 'the end', ['X$']),
  padding('lpad', 'left'),
  padding('rpad', 'right'),
  scalar('replace(text, text, text) -> text', 'Replaces every occurrence', 'replace($0, $1, $2)'),
  scalar('repeat(text, int) -> text', 'A text several times over', 'repeat($0, $1)'),
  scalar('space(int) -> text', 'A number of spaces', `repeat(' ', $0)`),
  // DuckDB keeps a letter and its accents together.
  scalar(
    'reverse(text) -> text',
    'The characters in reverse order',
    `CASE WHEN strlen($0) <> length($0) THEN array_to_string(list_reverse(string_split($0, '')), '') ELSE reverse($0) END`,
  ),
  scalar('instr(text, text) -> int', 'The position of the second text in the first, or 0', 'instr($0, $1)'),
  scalar(
    'locate|position(text, text, [int]) -> int',
    'The position of the first text in the second, from a position on, or 0',
    unlessNull(
      ['$0', '$1', '$2'],
      `CASE WHEN $2 BETWEEN 1 AND greatest(length($1), 1) AND contains(substring($1, $2), $0) THEN instr(substring($1, $2), $0) + $2 - 1 ELSE 0 END`,
    ),
    { bind: (args, { self, call }) => (args.length === 2 ? call('instr', nth(args, 1), nth(args, 0)) : self(args)) },
  ),
  // DuckDB's split_part gives '' for a part that is missing.
  scalar(
    'split_part(text, text, int) -> text',
    'The nth part, from the end if negative; NULL if it or the separator is missing',
    `CASE WHEN $2 <> 0 AND contains($0, $1) THEN CASE WHEN $1 = '' THEN '' ELSE ${SPLIT}[$2] END END`,
  ),
  scalar(
    'substring_index(text, text, int) -> text',
    'What precedes the nth separator, or follows it if counted from the end',
    unlessNull(
      ['$0', '$1', '$2'],
      `CASE WHEN $2 = 0 OR $1 = '' THEN '' WHEN abs(CAST($2 AS BIGINT)) >= len(${SPLIT}) THEN $0 WHEN $2 > 0 THEN left($0, ${extent(`${SPLIT}[:$2]`)}) ELSE right($0, ${extent(`${SPLIT}[$2:]`)}) END`,
    ),
  ),
  scalar('starts_with(text, text) -> boolean', 'Whether the first text starts with the second', 'starts_with($0, $1)'),
  scalar('ends_with(text, text) -> boolean', 'Whether the first text ends with the second', 'ends_with($0, $1)'),
  scalar(
    'append_trailing_char_if_absent(text, text) -> text',
    'Makes a text end with a character',
    `CASE WHEN length($1) <> 1 THEN NULL WHEN ends_with($0, $1) THEN $0 ELSE $0 || $1 END`,
  ),
  // DuckDB's ascii gives the code point.
  scalar('ascii(text) -> int', 'The first byte, or 0', `'0x0' || left(hex(left($0, 1)), 2)`),
  scalar(
    'find_in_set(text, text) -> int',
    'The position in a comma-separated list, or 0',
    unlessNull(['$0', '$1'], `coalesce(list_position(string_split($1, ','), $0), 0)`),
  ),
  scalar(
    'elt(int, text...) -> text',
    'The nth of the texts',
    ({ args }) => `CASE WHEN $0 > 0 THEN [${markers(args).slice(1).join(', ')}][$0] END`,
  ),
  scalar(
    'strcmp(text, text) -> tinyint',
    '-1, 0 or 1, by the order of the bytes',
    'CAST($0 > $1 AS TINYINT) - CAST($0 < $1 AS TINYINT)',
  ),
  scalar('hex(any) -> text', 'The hexadecimal digits of an integer, or of the bytes of a text', 'hex($0)', {
    bind: (args, { self }) => self(args.map((arg) => castTo(arg, isNumeric(arg.type) ? BIGINT : varchar()))),
  }),
  scalar(
    'unhex(text) -> text',
    'The text that hexadecimal digits spell, or an empty one; it must be UTF-8',
    `CASE WHEN NOT regexp_full_match($0, '([0-9A-Fa-f]{2})*') THEN '' ELSE decode(unhex($0)) END`,
  ),
  scalar('to_base64(text) -> text', 'The bytes in Base64', 'to_base64(encode($0))'),
  scalar('md5(text) -> text', 'The MD5 digest, in hexadecimal', 'md5($0)'),
  rewrite('md5sum(text...) -> text', 'The MD5 digest of the texts joined', (args, { call }) =>
    call('md5', call('concat', ...args)),
  ),
  scalar('sha1|sha(text) -> text', 'The SHA-1 digest, in hexadecimal', 'sha1($0)'),
  scalar('uuid() -> text', 'A random UUID', 'CAST(uuid() AS VARCHAR)', { volatile: true }),
];

/** The characters that some parts take up with `$1` between them. DuckDB joins only with a constant separator. */
function extent(parts: string): string {
  return `length(array_to_string(${parts}, '')) + (abs($2) - 1) * length($1)`;
}
