import { ThetisError, unsupported } from '@thetis/errors';
import { literal } from '@thetis/query-tree';
import { DATE, datetime, MAX_TIME_SCALE, STRING, varchar } from '@thetis/types';
import { constantOf, nth, requireConstant } from '../../arguments';
import { fullYear, validDate } from '../../conversion/text-to-moment';
import { scalar, type Spelling } from '../../definition';
import { weekOf } from '../../sql/calendar';
import { using } from '../../sql/fragments';

const { raw } = String;

const LONGEST_FORMAT = 128;

/** The three Java patterns that Doris also takes. */
const JAVA_FORMATS = new Map([
  ['yyyyMMdd', '%Y%m%d'],
  ['yyyy-MM-dd', '%Y-%m-%d'],
  ['yyyy-MM-dd HH:mm:ss', '%Y-%m-%d %H:%i:%s'],
]);

/** A format as its specifiers and its other characters. */
function tokensOf(format: string): string[] {
  if (format.length > LONGEST_FORMAT) {
    throw new ThetisError('limit-exceeded', `A date format may have at most ${LONGEST_FORMAT} characters`);
  }
  return (JAVA_FORMATS.get(format) ?? format).match(/%?./gsu) ?? [];
}

const STRFTIME: Readonly<Record<string, string>> = {
  ...Object.fromEntries(Array.from('abdfHIjmpSUwYy', (letter) => [`%${letter}`, `%${letter}`])),
  ...{ '%c': '%-m', '%e': '%-d', '%h': '%I', '%i': '%M', '%k': '%-H', '%l': '%-I', '%M': '%B', '%s': '%S' },
  ...{ '%r': '%I:%M:%S %p', '%T': '%H:%M:%S', '%v': '%V', '%W': '%A', '%x': '%G' },
};

/** What `strftime` cannot write, under keys that are no format of its own. */
const COMPUTED = new Map([
  [
    '%:D',
    `day($0) || CASE WHEN day($0) IN (1, 21, 31) THEN 'st' WHEN day($0) IN (2, 22) THEN 'nd' WHEN day($0) IN (3, 23) THEN 'rd' ELSE 'th' END`,
  ],
  ['%:u', `printf('%02d', ${weekOf('$0', 1).week})`],
  ['%:V', `printf('%02d', ${weekOf('$0', 2).week})`],
  ['%:X', `printf('%04d', ${weekOf('$0', 2).year})`],
]);

/** Runs of `strftime` format, with the keys of `COMPUTED` between them. */
function formatPieces(format: string): string[] {
  const pieces = [''];
  for (const token of tokensOf(format)) {
    const key = token.replace('%', '%:');
    if (COMPUTED.has(key)) pieces.push(key, '');
    else pieces.push((pieces.pop() ?? '') + (STRFTIME[token] ?? token.replace(/^%(?=.)/s, '').replace('%', '%%')));
  }
  return pieces.filter(Boolean);
}

function writePieces({ args }: Spelling): string {
  const pieces = args
    .slice(1)
    .map((arg, index) => COMPUTED.get(constantOf(arg) ?? '') ?? `strftime($0, $${index + 1})`);
  return pieces.join(' || ');
}

const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const SHORT_MONTHS = MONTHS.map((name) => name.slice(0, 3));
const TWO_DIGITS = raw`(\d\d?)`;

/** For each specifier, the field that it reads and the pattern of its text. */
const READERS: Readonly<Record<string, readonly [field: string, pattern: string]>> = {
  '%Y': ['year', raw`(\d{1,4})`],
  '%y': ['year', TWO_DIGITS],
  '%M': ['name', `((?i:${MONTHS.join('|')}))`],
  '%b': ['name', `((?i:${SHORT_MONTHS.join('|')}))`],
  '%D': ['day', `${TWO_DIGITS}[A-Za-z]{2}`],
  '%f': ['fraction', raw`(\d{1,6})`],
  '%p': ['half', '([AaPp])[Mm]'],
  '%W': ['weekday', '((?i:sun|mon|tues|wednes|thurs|fri|satur))(?i:day)'],
  '%a': ['weekday', '((?i:sun|mon|tue|wed|thu|fri|sat))'],
  ...Object.fromEntries(
    Object.entries({ month: 'mc', day: 'de', hour: 'Hk', hour12: 'hIl', minute: 'i', second: 'sS' }).flatMap(
      ([field, letters]) => Array.from(letters, (letter) => [`%${letter}`, [field, TWO_DIGITS] as const]),
    ),
  ),
};

const FIELDS = [...new Set(Object.values(READERS).map(([field]) => field))];
const CLOCK_FIELDS = ['hour', 'hour12', 'minute', 'second', 'fraction'];

/** A pattern with one group for each field. Spaces are skipped, and the text may end early or run on. */
function readingOf(format: string): { pattern: string; fields: string[] } {
  const expanded = tokensOf(format).flatMap((token) =>
    tokensOf({ '%T': '%H:%i:%s', '%r': '%I:%i:%s%p' }[token] ?? token),
  );
  const tokens = expanded.filter((token) => token.trim() !== '');
  const patterns = tokens.map((token) => {
    if (/^%[A-Za-z]/.test(token) && !READERS[token]) throw unsupported(`${token} in the format of str_to_date`);
    return (
      READERS[token]?.[1] ??
      raw`\x{${token
        .replace(/^%(?=.)/s, '')
        .codePointAt(0)
        ?.toString(16)}}`
    );
  });
  const fields = tokens.flatMap((token) => READERS[token]?.[0] ?? []);
  if (!fields.includes('year')) throw unsupported('A format of str_to_date with no year');
  if (new Set(fields).size < fields.length) throw unsupported('A format of str_to_date that repeats a field');
  return { pattern: `^${patterns.reduceRight((rest, pattern) => raw`\s*(?:${pattern}${rest}|$)`, '')}`, fields };
}

function readFields({ type, args }: Spelling): string {
  const fields = (constantOf(args[2]) ?? '').split(' ').filter((field) => FIELDS.includes(field));
  const text = (field: string, otherwise: string): string => (fields.includes(field) ? `m['${field}']` : otherwise);
  const number = (field: string): string => `CAST('0' || ${text(field, `''`)} AS BIGINT)`;
  const byName = `CAST(list_position(['${SHORT_MONTHS.join(`', '`)}'], lower(left(m['name'], 3))) AS VARCHAR)`;
  const date = validDate(
    fullYear(`m['year']`),
    fields.includes('name') ? byName : text('month', `'1'`),
    text('day', `'1'`),
  );

  const isTwelve = fields.includes('hour12');
  const hour = isTwelve
    ? `(${number('hour12')} % 12 + CASE WHEN lower(${text('half', `''`)}) = 'p' THEN 12 ELSE 0 END)`
    : number('hour');
  const isHour = isTwelve
    ? `(m['hour12'] = '' OR ${number('hour12')} BETWEEN 1 AND 12)`
    : `${hour} < 24 AND ${text('half', `''`)} = ''`;
  const seconds = `${hour} * 3600 + ${number('minute')} * 60 + ${number('second')}`;
  const clock = `to_microseconds((${seconds}) * 1000000 + CAST(rpad(${text('fraction', `''`)}, 6, '0') AS BIGINT))`;
  const moment = `CASE WHEN ${isHour} AND ${number('minute')} < 60 AND ${number('second')} < 60 THEN ${date} + ${clock} END`;
  return using('m', `regexp_extract($0, $1, ['${fields.join(`', '`)}'])`, type.kind === 'date' ? date : moment);
}

export const DATE_FORMATS = [
  scalar(
    'date_format(datetime, text) -> text',
    "Writes a moment by a literal format of MySQL's specifiers",
    writePieces,
    {
      bind(args, { self }) {
        const pieces = formatPieces(requireConstant(nth(args, 1), 'format of date_format') ?? '');
        if (pieces.length === 0) return literal(varchar(), null);
        return self([nth(args, 0), ...pieces.map((piece) => literal(varchar(), piece))]);
      },
    },
  ),
  scalar(
    'str_to_date(text, text) -> moment',
    'Reads a moment by a literal format; NULL if the text does not fit',
    readFields,
    {
      bind(args, { self }) {
        const format = requireConstant(nth(args, 1), 'format of str_to_date');
        if (!format) return literal(datetime(), null);
        const { pattern, fields } = readingOf(format);
        const hasClock = fields.some((field) => CLOCK_FIELDS.includes(field));
        const type = hasClock ? datetime(fields.includes('fraction') ? MAX_TIME_SCALE : 0) : DATE;
        return self([nth(args, 0), literal(STRING, pattern), literal(STRING, fields.join(' '))], type);
      },
    },
  ),
];
