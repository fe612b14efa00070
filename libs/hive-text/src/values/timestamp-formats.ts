import { ThetisError, unsupported } from '@thetis/errors';
import { DAY_SECONDS, epochDay, inUtc, microsOf, secondOfDay } from './calendar';
import { millisForm, type MomentForm, zonedForm } from './moments';

const MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];
const TOKEN = /'(?:[^']|'')*'|([a-z])\1*|[^]/gi;
const MOST_PATTERN_LENGTH = 100;
/** Two digits of a year below this are in the 2000s. */
const PIVOT_YEAR = 70;

const ZONE = String.raw`Z|(?:GMT|UTC)?[+-]\d\d?(?::?\d\d)?|[a-z][\w/+-]{1,40}`;

/** The letters of Java's patterns, and the part of a moment that each gives. */
const PARTS: Readonly<Record<string, string>> = {
  ...{ y: 'year', Y: 'year', u: 'year', M: 'month', d: 'day', E: 'weekday', a: 'half' },
  ...{ H: 'hour', h: 'halfHour', m: 'minute', s: 'second', S: 'fraction' },
  ...{ Z: 'zone', X: 'zone', x: 'zone', z: 'zone', V: 'zone' },
};

/** A number that another follows at once has exactly its width. */
function sourceOf(part: string, width: number, isCramped: boolean): string {
  if (part === 'zone') return ZONE;
  if (part === 'half') return '[ap]m';
  if (part === 'weekday' || (part === 'month' && width > 2)) return '[a-z]{3,9}';
  if (isCramped || (part === 'year' && width === 2)) return String.raw`\d{${width}}`;
  return String.raw`\d{1,${part === 'year' ? 4 : part === 'fraction' ? 9 : 2}}`;
}

function expressionOf(pattern: string): RegExp {
  const tokens = pattern.match(TOKEN) ?? [];
  const seen = new Set<string>();
  const sources = tokens.map((token, index) => {
    if (token === '[' || token === ']') return token === '[' ? '(?:' : ')?';
    if (!/^[a-z]/i.test(token)) {
      const text = token === "''" ? "'" : token.replace(/^'(.*)'$/s, '$1').replaceAll("''", "'");
      return text.replaceAll(/[$()*+.?[\\\]^{|}]/g, String.raw`\$&`);
    }
    const part = PARTS[token.charAt(0)];
    if (part === undefined || seen.has(part)) throw unsupported(`'${token}' in the timestamp format '${pattern}'`);
    seen.add(part);
    const name = part === 'year' && token.length === 2 ? 'shortYear' : part;
    const isCramped = /^([yYudHhmsS]+|MM?)$/.test(tokens[index + 1] ?? '');
    return `(?<${name}>${sourceOf(part, token.length, isCramped)})`;
  });
  if (!seen.has('year') || pattern.length > MOST_PATTERN_LENGTH) throw unsupported(`The timestamp format '${pattern}'`);
  try {
    return new RegExp(`^${sources.join('')}$`, 'i');
  } catch (cause) {
    throw new ThetisError('invalid-argument', `The brackets of the timestamp format '${pattern}' do not pair`, {
      cause,
    });
  }
}

function patternForm(pattern: string): MomentForm {
  const expression = expressionOf(pattern);
  return (text) => {
    const parts: Partial<Record<string, string>> | undefined = expression.exec(text)?.groups;
    if (!parts) return undefined;
    const { year, shortYear, month = '1', day = 1, half = 'am', halfHour = 0, minute = 0, second = 0, zone } = parts;
    const date = epochDay(
      year === undefined ? Number(shortYear) + (Number(shortYear) < PIVOT_YEAR ? 2000 : 1900) : Number(year),
      Number(month) || MONTHS.indexOf(month.slice(0, 3).toLowerCase()) + 1,
      Number(day),
    );
    const hour = parts['hour'] ?? (Number(halfHour) > 12 ? NaN : (Number(halfHour) % 12) + (/^p/i.test(half) ? 12 : 0));
    const seconds = date * DAY_SECONDS + secondOfDay(Number(hour), Number(minute), Number(second));
    return { seconds: zone === undefined ? seconds : inUtc(seconds, zone), micros: microsOf(parts['fraction']) };
  };
}

/** Of the parameter `timestamp.formats`: patterns between commas, in which a backslash keeps a comma. */
export function timestampForms(formats: string | undefined): MomentForm[] {
  const patterns = formats?.match(/(?:\\.|[^,])+/gs) ?? [];
  return patterns.map((pattern) => {
    const name = pattern.trim().toLowerCase();
    if (name === 'millis') return millisForm;
    if (name === 'iso8601') return zonedForm;
    return patternForm(name === 'rfc1123' ? '[EEE, ]d MMM yyyy HH:mm[:ss] z' : pattern.replaceAll(/\\(.)/gs, '$1'));
  });
}
