import { plainCharacter, tokensOf } from './format-tokens';
import { abbreviated, MONTHS, WEEKDAYS } from './names';

const { raw } = String;

export const CLOCK_FIELDS = ['hour', 'hour12', 'minute', 'second', 'fraction', 'half'] as const;

/** What `str_to_date` finds in a text. `U`, `u`, `V` and `v` are weeks, and `X` and `x` the years of the last two. */
export const FIELDS = [
  ...(['year', 'month', 'name', 'day', 'ordinal', 'weekday', 'dayofweek', 'U', 'u', 'V', 'v', 'X', 'x'] as const),
  ...CLOCK_FIELDS,
];

export type Field = (typeof FIELDS)[number];

/** How one token of a format is read. Its patterns mean the same to RE2 and to JavaScript, and hold no user pattern. */
export interface Reader {
  /** It has one group if there is a `field`, and else none. */
  readonly pattern: string;
  readonly field?: Field;
  /** The most digits that it takes, if it reads a number. */
  readonly digits?: number;
  /** It takes a run of any length. */
  readonly unbounded?: true;
}

const number = (field: Field, digits: number): Reader => ({ field, digits, pattern: raw`(\d{1,${digits}})` });

const inAnyCase = (word: string): string => word.replace(/[a-z]/g, (letter) => `[${letter}${letter.toUpperCase()}]`);

const word = (field: Field, words: readonly string[]): Reader => ({
  field,
  pattern: `(${words.map(inAnyCase).join('|')})`,
});

const TWO_DIGIT_FIELDS: readonly (readonly [Field, string])[] = [
  ['year', 'y'],
  ['month', 'mc'],
  ['day', 'de'],
  ['hour', 'Hk'],
  ['hour12', 'hIl'],
  ['minute', 'i'],
  ['second', 'sS'],
  ...(['U', 'u', 'V', 'v'] as const).map((week) => [week, week] as const),
];

const READERS: Readonly<Record<string, Reader>> = {
  ...Object.fromEntries(
    TWO_DIGIT_FIELDS.flatMap(([field, letters]) => Array.from(letters, (letter) => [`%${letter}`, number(field, 2)])),
  ),
  '%Y': number('year', 4),
  '%X': number('X', 4),
  '%x': number('x', 4),
  '%j': number('ordinal', 3),
  '%w': number('dayofweek', 1),
  '%f': { field: 'fraction', pattern: raw`(\d+)`, unbounded: true },
  '%D': { field: 'day', pattern: raw`(\d\d?)[A-Za-z]{2}` },
  '%M': word('name', MONTHS),
  '%b': word(
    'name',
    MONTHS.map((name) => abbreviated(name)),
  ),
  '%W': word('weekday', WEEKDAYS),
  '%a': word(
    'weekday',
    WEEKDAYS.map((name) => abbreviated(name)),
  ),
  '%p': word('half', ['am', 'pm']),
  '%.': { pattern: '[!-/:-@[-`{-~]*', unbounded: true },
  '%@': { pattern: '[A-Za-z]*', unbounded: true },
  '%#': { pattern: raw`\d*`, unbounded: true },
};

const SHORTHANDS: Readonly<Record<string, string>> = { '%T': '%H:%i:%s', '%r': '%I:%i:%s%p' };

const MATCHES_NOTHING = raw`[^\s\S]`;

function readerOf(token: string): Reader {
  const character = plainCharacter(token);
  const isUnknown = character !== token && token !== '%%';
  return READERS[token] ?? { pattern: isUnknown ? MATCHES_NOTHING : character.replace(/[$()*+.?[\\\]^{|}]/, raw`\$&`) };
}

/** Spaces in a format mean nothing. */
export const readersOf = (format: string): Reader[] =>
  tokensOf(format)
    .flatMap((token) => (SHORTHANDS[token] ? tokensOf(SHORTHANDS[token]) : [token]))
    .filter((token) => !/^[ \t\n\f\r]$/.test(token))
    .map(readerOf);

const SPACES = raw`[ \t\n\f\r]*`;

/**
 * One pattern for a whole format, if one can do: each field must have one group, and no reader may be able to give back
 * what it took. The text may end early or run on.
 */
export function patternOf(readers: readonly Reader[]): { pattern: string; fields: Field[] } | undefined {
  const fields = readers.flatMap(({ field }) => field ?? []);
  const mayGiveBack = readers.some(
    ({ pattern, unbounded }, index) => /^\d$/.test(pattern) || (unbounded && index < readers.length - 1),
  );
  if (fields.length === 0 || new Set(fields).size < fields.length || mayGiveBack) return undefined;
  const patterns = readers.map(({ pattern, digits = 1 }, index) => {
    // A number that another follows is short only where the digits end.
    const touchesNumber = digits > 1 && readers[index + 1]?.pattern.startsWith(raw`(\d`);
    return touchesNumber ? raw`(\d{${digits}}|\d{1,${digits - 1}}\b)` : pattern;
  });
  return { pattern: `^${patterns.reduceRight((rest, pattern) => `${SPACES}(?:${pattern}${rest}|$)`, '')}`, fields };
}

/** The text of each of `FIELDS`, empty where there is none. A field that is read twice keeps the last. */
export function readFields(text: string, readers: readonly Reader[]): string[] | null {
  const found = new Map<Field, string>();
  let at = 0;
  const take = (pattern: string): RegExpExecArray | null => {
    const expression = new RegExp(pattern, 'uy');
    expression.lastIndex = at;
    const match = expression.exec(text);
    if (match) at = expression.lastIndex;
    return match;
  };
  for (const { pattern, field } of readers) {
    take(SPACES);
    if (at === text.length) break;
    const match = take(pattern);
    if (!match) return null;
    if (field) found.set(field, match[1] ?? '');
  }
  return FIELDS.map((field) => found.get(field) ?? '');
}
