import type * as Tldts from 'tldts';
import { constantOf } from '../../arguments';
import { callback } from '../../callback';
import { scalar, type Spelling } from '../../definition';
import { onFirstUse } from '../../on-first-use';
import { unlessNull, using } from '../../sql/fragments';

const { raw } = String;

const USER = '(?:[^/?#]*@)?';
const HOST = raw`\[[^]/]*\]|[^:/?#]*`;

/** What follows `://`, with the part as the first group. A URL that does not match has no such part. */
const PARTS: Readonly<Record<string, string>> = {
  AUTHORITY: '([^/?#]*)',
  USERINFO: '([^/?#]*)@',
  HOST: `${USER}(${HOST})`,
  PORT: `${USER}(?:${HOST}):([^/?#@]*)(?:[/?#]|$)`,
  PATH: '[^/?#]*([^?#]*)',
  FILE: '[^/?#]*((?:/[^#]*)?)',
  QUERY: raw`[^?]*\?([^#]*)`,
  REF: '[^#]*#(.*)',
};

const captured = (text: string, pattern: string): string => `regexp_extract_all(${text}, '${pattern}', 1, 's')[1]`;

const URL = `trim($0, ' ')`;
const REST = captured(URL, '://(.*)');
const PART_SQL = new Map([
  ['PROTOCOL', captured(URL, '^(.*?)://')],
  ...Object.entries(PARTS).map(([part, pattern]) => [part, captured(REST, `^${pattern}`)] as const),
]);

/** The first value of a parameter, or NULL. */
function parameter(name: string): string {
  const pairs = `string_split(${captured(URL, raw`\?([^#]*)`)}, '&')`;
  return `substring(list_filter(${pairs}, lambda pair: starts_with(pair, ${name} || '='))[1], length(${name}) + 2)`;
}

function parseUrl({ args }: Spelling): string {
  const partSql = (part: string, sql: string): string =>
    args.length === 2 ? sql : part === 'QUERY' ? parameter('$2') : 'NULL';
  const fixed = [...PART_SQL].find(([part]) => part === constantOf(args[1])?.toUpperCase());
  if (fixed) return partSql(...fixed);
  const arms = [...PART_SQL].map(([part, sql]) => `WHEN upper($1) = '${part}' THEN ${partSql(part, sql)}`);
  const refusal = `error('The part of parse_url must be one of ${[...PART_SQL.keys()].join(', ')}')`;
  return unlessNull(['$0', '$1'], `CASE ${arms.join(' ')} ELSE ${refusal} END`);
}

/** The scheme is optional. A host with no dot inside it, or with a character that no URL has, is no domain. */
function domainOf(): string {
  const authority = `regexp_extract($0, '^(?://|.[a-zA-Z0-9.+-]{0,12}://)?([^:/?#]*)', 1)`;
  const allowed = raw`[^ \t<>%{}|\\^~[\];=&`;
  return `regexp_extract(${authority}, '^(?:${allowed}]*@)?(${allowed}@]*\\.${allowed}@.]+)$', 1)`;
}

const DOMAIN = domainOf();
const WITHOUT_WWW = raw`regexp_replace(${DOMAIN}, '^www\.', '')`;

const tldts = onFirstUse('tldts') as () => typeof Tldts;
const isPublicSuffix = callback('is_public_suffix', ['text'], 'boolean', (name) => {
  return tldts().getPublicSuffix(name, { allowPrivateDomains: true }) === name;
});

/** The last two labels, or three where the two are a public suffix such as `co.uk`. */
function significantLabels(): string {
  const isSuffix = isPublicSuffix(`array_to_string(labels[-2:], '.')`);
  const kept = `CASE WHEN len(labels) < 3 THEN labels WHEN ${isSuffix} THEN labels[-3:] ELSE labels[-2:] END`;
  return using('labels', `string_split(${WITHOUT_WWW}, '.')`, kept);
}

const BAD_ESCAPE = `regexp_matches($0, '%([^0-9A-Fa-f]|.[^0-9A-Fa-f]|.?$)', 's')`;

export const URLS = [
  scalar(
    'parse_url(text, text, [text]) -> text',
    `The part of a URL named by one of ${[...PART_SQL.keys()].join(', ')}, or a parameter of its QUERY; else NULL`,
    parseUrl,
  ),
  scalar(
    'extract_url_parameter(text, text) -> text',
    'The value of a parameter of the query, or an empty text',
    unlessNull(['$0', '$1'], `coalesce(${parameter('$1')}, '')`),
  ),
  scalar(
    'protocol(text) -> text',
    'The scheme of a URL, or an empty text',
    `regexp_extract($0, '^([a-zA-Z][a-zA-Z0-9.+-]*):...', 1, 's')`,
  ),
  scalar('domain(text) -> text', 'The host of a URL, or an empty text', DOMAIN),
  scalar('domain_without_www(text) -> text', 'As `domain`, less a leading `www.`', WITHOUT_WWW),
  scalar(
    'top_level_domain(text) -> text',
    'The last label of the host; empty for an IP address',
    raw`regexp_extract(${DOMAIN}, '\.([^.0-9][^.]*)$', 1)`,
  ),
  scalar(
    'first_significant_subdomain(text) -> text',
    'The label before the public suffix: `example` of `www.example.co.uk`',
    `${significantLabels()}[1]`,
  ),
  scalar(
    'cut_to_first_significant_subdomain(text) -> text',
    'That label and the public suffix: `example.co.uk`',
    `array_to_string(${significantLabels()}, '.')`,
  ),
  // DuckDB follows RFC 3986, and Doris the encoding of HTML forms.
  scalar(
    'url_encode(text) -> text',
    'Escapes all but letters, digits and `.-*_`, with `+` for a space',
    `replace(replace(replace(url_encode($0), '~', '%7E'), '%2A', '*'), '%20', '+')`,
  ),
  scalar(
    'url_decode(text) -> text',
    'Undoes `url_encode`',
    `CASE WHEN ${BAD_ESCAPE} THEN error('url_decode met a % without two hexadecimal digits') ELSE url_decode(replace($0, '+', ' ')) END`,
  ),
];
