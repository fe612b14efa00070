import { unsupported } from '@thetis/errors';
import { nth, requireConstant } from '../../arguments';
import { scalar, type Spelling } from '../../definition';
import { markers, unlessNull, using } from '../../sql/fragments';

const DIGITS = '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ';
const MODULUS = 2n ** 64n;

/** The number is unsigned, in 64 bits, and ends at the first character that is no digit. */
function convertBase(): string {
  const digits = `regexp_extract(upper(c['text']), '^ *[+-]?([' || left('${DIGITS}', c['source']) || ']*)', 1)`;
  const values = `list_transform(string_split('0' || ${digits}, ''), lambda d: CAST(instr('${DIGITS}', d) - 1 AS HUGEINT))`;
  const size = `list_reduce(${values}, lambda total, digit: least(total * c['source'] + digit, ${MODULUS - 1n}))`;
  const value = `(${MODULUS} + ${size} * CASE WHEN regexp_matches(c['text'], '^ *-') THEN -1 ELSE 1 END) % ${MODULUS}`;
  // DuckDB's to_base takes only 63 bits, so the last digit is written by itself.
  const written = (sql: string): string => `to_base(CAST(${sql} AS BIGINT), c['target'])`;
  const text = `ltrim(${written(`n // c['target']`)}, '0') || ${written(`n % c['target']`)}`;
  const isValid = `c['text'] IS NOT NULL AND c['source'] BETWEEN 2 AND 36 AND c['target'] BETWEEN 2 AND 36`;
  return using(
    'c',
    `{'text': $0, 'source': $1, 'target': $2}`,
    `CASE WHEN ${isValid} THEN ${using('n', value, text)} END`,
  );
}

function characters({ args }: Spelling): string {
  const bytes = markers(args).map((code) => `regexp_replace(printf('%08x', ${code} & 4294967295), '^(00){1,3}', '')`);
  return using('digits', `concat(${bytes.join(', ')})`, 'TRY(decode(unhex(digits)))');
}

const BASE64 = '([A-Za-z0-9+/]{4})*([A-Za-z0-9+/]{2}==|[A-Za-z0-9+/]{3}=)?';

export const ENCODINGS = [
  scalar('char(bigint...) -> text', 'The text with these bytes, skipping NULL; NULL if it is not UTF-8', characters),
  scalar(
    'conv(text, int, int) -> text',
    'An unsigned 64-bit number, from one base to another; NULL unless both are 2 to 36',
    convertBase(),
  ),
  scalar(
    'from_base64(text) -> text',
    'The text that Base64 spells, which must be UTF-8; NULL if it is not Base64',
    using(
      't',
      String.raw`regexp_replace($0, '\s', '', 'g')`,
      `CASE WHEN regexp_full_match(t, '${BASE64}') THEN decode(from_base64(t)) END`,
    ),
  ),
  scalar(
    'sha2(text, int) -> text',
    'The SHA-256 digest, in hexadecimal; the length must be 256',
    unlessNull(['$1'], 'sha256($0)'),
    {
      bind(args, { self }) {
        const bits = requireConstant(nth(args, 1), 'length of sha2');
        if (bits !== null && bits !== '256') throw unsupported('sha2 with a length other than 256');
        return self(args);
      },
    },
  ),
];
