import { literal } from '@thetis/query-tree';
import { BIGINT, isNumeric, TEXTUAL_BYTES, varchar } from '@thetis/types';
import type * as Iconv from 'iconv-lite';
import { nth, requireChoice } from '../../arguments';
import { callback } from '../../callback';
import { castTo } from '../../conversion/cast-to';
import { scalar, type Spelling } from '../../definition';
import { onFirstUse } from '../../on-first-use';
import { textOrNull } from '../../sql/bytes';
import { markers, using } from '../../sql/fragments';

const DIGITS = '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ';
const MODULUS = 2n ** 64n;

/** The number has 64 bits, and ends at the first character that is no digit. A negative base says that it is signed. */
function convertBase(): string {
  const [source, target] = [`abs(c['source'])`, `abs(c['target'])`];
  const digits = `regexp_extract(upper(c['text']), '^ *[+-]?([' || left('${DIGITS}', ${source}) || ']*)', 1)`;
  const values = `list_transform(string_split('0' || ${digits}, ''), lambda d: CAST(instr('${DIGITS}', d) - 1 AS HUGEINT))`;
  const size = `list_reduce(${values}, lambda total, digit: least(total * ${source} + digit, ${MODULUS - 1n}))`;
  const value = `(${MODULUS} + ${size} * CASE WHEN regexp_matches(c['text'], '^ *-') THEN -1 ELSE 1 END) % ${MODULUS}`;
  // DuckDB's to_base takes only 63 bits, so the last digit is written by itself.
  const written = (sql: string): string => `to_base(CAST(${sql} AS BIGINT), CAST(${target} AS INTEGER))`;
  const text = (n: string): string => `ltrim(${written(`${n} // ${target}`)}, '0') || ${written(`${n} % ${target}`)}`;
  const signed = `CASE WHEN c['target'] < 0 AND n >= ${MODULUS / 2n} THEN '-' || ${text(`(${MODULUS} - n)`)} ELSE ${text('n')} END`;
  const isValid = `c['text'] IS NOT NULL AND ${source} BETWEEN 2 AND 36 AND ${target} BETWEEN 2 AND 36`;
  return using(
    'c',
    `{'text': $0, 'source': CAST($1 AS BIGINT), 'target': CAST($2 AS BIGINT)}`,
    `CASE WHEN ${isValid} THEN ${using('n', value, signed)} END`,
  );
}

function characters({ args }: Spelling): string {
  const bytes = markers(args).map((code) => `regexp_replace(printf('%08x', ${code} & 4294967295), '^(00){1,3}', '')`);
  return textOrNull(`unhex(concat(${bytes.join(', ')}))`);
}

const BASE64 = '([A-Za-z0-9+/]{4})*([A-Za-z0-9+/]{2}==|[A-Za-z0-9+/]{3}=)?';

export const BYTES_OF_BASE64 = using(
  't',
  String.raw`regexp_replace($0, '\s', '', 'g')`,
  `CASE WHEN regexp_full_match(t, '${BASE64}') THEN from_base64(t) END`,
);

export const BYTES_OF_HEX = `CASE WHEN regexp_full_match($0, '([0-9A-Fa-f]{2})+') THEN unhex($0) END`;

const iconv = onFirstUse('iconv-lite') as () => typeof Iconv;
const inGbk = callback('gbk', ['text'], 'bytes', (text) => iconv().encode(text, 'gbk'));

export const ENCODINGS = [
  // DuckDB's ascii gives the code point.
  scalar('ascii(text) -> int', 'The first byte, or 0', `'0x0' || left(hex(left($0, 1)), 2)`),
  scalar('ord|unicode(text) -> int', 'The code point of the first character, or -1', 'unicode($0)'),
  scalar('char(bigint...) -> text', 'The text with these bytes, skipping NULL; NULL if it is not UTF-8', characters),
  scalar(
    'conv(text, int, int) -> text',
    'A 64-bit number from one base of 2 to 36 to another; unsigned unless the last base is negative',
    convertBase(),
  ),
  scalar('hex(any) -> text', 'The hexadecimal digits of an integer, or of the bytes of a string', 'hex($0)', {
    bind(args, { self }) {
      const value = nth(args, 0);
      if (value.type.kind === 'varbinary') return self(args);
      return self([castTo(value, isNumeric(value.type) || value.type.kind === 'boolean' ? BIGINT : varchar())]);
    },
  }),
  scalar(
    'unhex(text) -> bytes',
    'The bytes that pairs of hexadecimal digits spell; empty for other text',
    `CASE WHEN $0 IS NOT NULL THEN coalesce(${BYTES_OF_HEX}, encode('')) END`,
  ),
  scalar('unhex_null(text) -> bytes', 'As `unhex`, but NULL where that is empty', BYTES_OF_HEX),
  scalar('to_base64(text) -> text', 'The bytes in Base64', 'to_base64(encode($0))'),
  scalar('from_base64(text) -> bytes', 'The bytes that Base64 spells; NULL for other text', BYTES_OF_BASE64),
  scalar('convert_to(text, text) -> bytes', 'The bytes in GBK, which sort Chinese by its pinyin', inGbk('$0'), {
    bind(args, { self }) {
      const charset = nth(args, 1);
      if (charset.kind === 'literal' && charset.value === null) return literal(TEXTUAL_BYTES, null);
      requireChoice(charset, 'character set of convert_to', { gbk: true });
      return self(args);
    },
  }),
];
