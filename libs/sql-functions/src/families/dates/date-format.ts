import { literal } from '@thetis/query-tree';
import { varchar } from '@thetis/types';
import { constantOf, nth } from '../../arguments';
import { overload, rewrite, scalar, type Spelling } from '../../definition';
import { MICROSECONDS, standIn, timeOfDay, weekOf } from '../../sql/calendar';
import { using } from '../../sql/fragments';
import { formatVaries, plainCharacter, tokensOf, tokensSql } from './format-tokens';

/** SQL for the text of each specifier. */
type Writers = Readonly<Record<string, string>>;

const CLOCK_STRFTIME: Readonly<Record<string, string>> = {
  ...{ '%f': '%f', '%h': '%I', '%I': '%I', '%i': '%M', '%l': '%-I', '%p': '%p', '%S': '%S', '%s': '%S' },
  '%n': '%f000',
  '%r': '%I:%M:%S %p',
};

const STRFTIME: Readonly<Record<string, string>> = {
  ...CLOCK_STRFTIME,
  ...{ '%H': '%H', '%k': '%-H', '%T': '%H:%M:%S' },
  ...{ '%b': '%b', '%c': '%-m', '%d': '%d', '%e': '%-d', '%M': '%B', '%m': '%m', '%Y': '%Y', '%y': '%y' },
};

const byStrftime = (moment: string, formats: Readonly<Record<string, string>>): Writers =>
  Object.fromEntries(Object.entries(formats).map(([token, format]) => [token, `strftime(${moment}, '${format}')`]));

/** What `strftime` cannot write, or gets wrong for Doris's year 0. */
const COMPUTED: Writers = {
  ...byStrftime(standIn('$0'), { '%a': '%a', '%j': '%j', '%U': '%U', '%v': '%V', '%W': '%A', '%w': '%w' }),
  '%D': `day($0) || CASE WHEN day($0) IN (1, 21, 31) THEN 'st' WHEN day($0) IN (2, 22) THEN 'nd' WHEN day($0) IN (3, 23) THEN 'rd' ELSE 'th' END`,
  '%u': `printf('%02d', ${weekOf('$0', 1).week})`,
  '%V': `printf('%02d', ${weekOf('$0', 2).week})`,
  '%X': `printf('%04d', ${weekOf('$0', 2).year})`,
  '%x': `printf('%04d', ${weekOf('$0', 3).year})`,
};

/** Marks a computed specifier among the pieces, as no format of `strftime` starts so. */
const COMPUTED_MARK = '%:';

/** Runs of `strftime` format, with the computed specifiers between them. */
function formatPieces(format: string): string[] {
  const pieces = [''];
  for (const token of tokensOf(format)) {
    if (COMPUTED[token]) pieces.push(token.replace('%', COMPUTED_MARK), '');
    else pieces.push((pieces.pop() ?? '') + (STRFTIME[token] ?? plainCharacter(token).replace('%', '%%')));
  }
  return pieces.filter(Boolean);
}

function writePieces({ args }: Spelling): string {
  const pieces = args.slice(1).map((arg, index) => {
    const piece = constantOf(arg) ?? '';
    const computed = piece.startsWith(COMPUTED_MARK) ? COMPUTED[piece.replace(COMPUTED_MARK, '%')] : undefined;
    return computed ?? `strftime($0, $${index + 1})`;
  });
  return pieces.join(' || ');
}

/** `strftime` takes only a constant, so the format `$1` is written token by token. NULL if any token gives NULL. */
function writeTokens(writers: Writers): string {
  const arms = Object.entries(writers).map(([token, sql]) => `WHEN '${token}' THEN ${sql}`);
  const texts = `list_transform(${tokensSql('$1')}, lambda token: CASE token ${arms.join(' ')} ELSE token[-1] END)`;
  const joined = `CASE WHEN $0 IS NOT NULL AND $1 <> '' AND list_count(texts) = len(texts) THEN array_to_string(texts, '') END`;
  return using('texts', texts, joined);
}

/** A time has no date: the numbers of one are zeros, and its other specifiers make the result NULL. */
function writeTime({ args }: Spelling): string {
  const span = nth(args, 0).type.kind === 'time' ? '$0' : timeOfDay('$0');
  const [clock, hours] = [`make_timestamp(abs(${span}))`, `abs(${span}) // ${MICROSECONDS.hour}`];
  const writers = {
    ...Object.fromEntries([...Object.keys(COMPUTED), '%b', '%M'].map((token) => [token, 'NULL'])),
    ...{ '%Y': `'0000'`, '%y': `'00'`, '%m': `'00'`, '%d': `'00'`, '%c': `'0'`, '%e': `'0'` },
    ...byStrftime(clock, CLOCK_STRFTIME),
    '%H': `printf('%02d', ${hours})`,
    '%k': `printf('%d', ${hours})`,
    '%T': `printf('%02d', ${hours}) || strftime(${clock}, ':%M:%S')`,
  };
  return `CASE WHEN ${span} < 0 THEN '-' ELSE '' END || ${writeTokens(writers)}`;
}

const STANDARD_FORMATS: Readonly<Record<string, Readonly<Record<string, string>>>> = {
  date: { usa: '%m.%d.%Y', jis: '%Y-%m-%d', iso: '%Y-%m-%d', eur: '%d.%m.%Y', internal: '%Y%m%d' },
  datetime: {
    usa: '%Y-%m-%d %H.%i.%s',
    jis: '%Y-%m-%d %H:%i:%s',
    iso: '%Y-%m-%d %H:%i:%s',
    eur: '%Y-%m-%d %H.%i.%s',
    internal: '%Y%m%d%H%i%s',
  },
  time: { usa: '%h:%i:%s %p', jis: '%H:%i:%s', iso: '%H:%i:%s', eur: '%H.%i.%s', internal: '%H%i%s' },
};

export const DATE_FORMATS = [
  scalar('date_format(datetime, text) -> text', "Writes a moment by a format of MySQL's specifiers", writePieces, {
    bind(args, { self }) {
      const pieces = formatPieces(constantOf(args[1]) ?? '');
      if (pieces.length === 0) return literal(varchar(), null);
      return self([nth(args, 0), ...pieces.map((piece) => literal(varchar(), piece))]);
    },
  }),
  overload(
    formatVaries,
    scalar(
      'date_format(datetime, text) -> text',
      'The same, more slowly, if the format is no literal',
      writeTokens({ ...byStrftime('$0', STRFTIME), ...COMPUTED }),
    ),
  ),
  scalar('time_format(clock, text) -> text', 'Writes a time, whose hours may pass 23, by a format', writeTime),
  rewrite(
    'get_format(text, text) -> text',
    "`GET_FORMAT(DATE, 'EUR')`: the format of a `DATE`, `DATETIME` or `TIME` by the standard USA, JIS, ISO, EUR or INTERNAL",
    (args, { call }) => {
      const formats = Object.entries(STANDARD_FORMATS[constantOf(args[0]) ?? ''] ?? {});
      const [standard, type] = [nth(args, 1), varchar()];
      const named = constantOf(standard)?.toLowerCase();
      if (standard.kind === 'literal') return literal(type, formats.find(([name]) => name === named)?.[1] ?? null);
      const branches = formats.map(([name, format]) => ({ when: literal(type, name), result: literal(type, format) }));
      return { kind: 'case', type, operand: call('lower', standard), branches, otherwise: literal(type, null) };
    },
  ),
  scalar('to_iso8601(moment) -> text', 'Writes `2024-01-31`, or `2024-01-31T01:02:03.000000`', ({ args }) =>
    nth(args, 0).type.kind === 'date' ? `strftime($0, '%Y-%m-%d')` : `strftime($0, '%Y-%m-%dT%H:%M:%S.%f')`,
  ),
];
