/** Splits the text of an array, a map or a struct into the texts of its members. Text of another form gives `null`. */

type Members = (string | null)[];

interface Piece {
  readonly text: string;
  /** The separator after it, and nothing for the last. */
  readonly separator?: string;
}

const ESCAPES: Readonly<Record<string, string>> = { b: '\b', f: '\f', n: '\n', r: '\r', t: '\t' };
const SPACES = ' \t\n\r\f\v';

export function splitArray(text: string): Members | null {
  return pieces(text, '[]', ',')?.map(memberOf) ?? null;
}

/** Each key, followed by its value. */
export function splitMap(text: string): Members | null {
  const all = pieces(text, '{}', ',:');
  return all && isPaired(all) ? all.map(memberOf) : null;
}

/** Either every value has its field's name before it, in the order of the fields, or none has. */
export function splitStruct(text: string, names: readonly (string | null)[]): Members | null {
  const all = pieces(text, '{}', ',:');
  if (!all) return null;
  if (all.length === 0) return names.map(() => null);
  if (all.every(({ separator }) => separator !== ':')) return all.length === names.length ? all.map(memberOf) : null;
  if (!isPaired(all) || all.length !== names.length * 2) return null;
  const members = all.map(memberOf);
  const isNamed = names.every((name, index) => members[index * 2]?.toLowerCase() === name);
  return isNamed ? members.filter((_, index) => index % 2 === 1) : null;
}

const isPaired = (all: readonly Piece[]): boolean =>
  all.length % 2 === 0 && all.every(({ separator }, index) => (separator === ':') === (index % 2 === 0));

/** What lies between the brackets, cut at each separator that is outside quotes and inner brackets. */
function pieces(text: string, brackets: '[]' | '{}', separators: string): Piece[] | null {
  const end = text.length - 1;
  if (end < 1 || text[0] !== brackets[0] || text[end] !== brackets[1]) return null;
  if (end === 1) return [];
  const found: Piece[] = [];
  let [start, depth, quote] = [1, 0, ''];
  for (let at = 1; at < end; at++) {
    const character = text.charAt(at);
    if (quote !== '') {
      if (character === '\\') at++;
      else if (character === quote) quote = '';
    } else if (character === '"' || character === "'") quote = character;
    else if (character === '[' || character === '{') depth++;
    else if (character === ']' || character === '}') depth--;
    else if (depth === 0 && separators.includes(character)) {
      found.push({ text: trimmed(text, start, at), separator: character });
      start = at + 1;
    }
  }
  const last = trimmed(text, start, end);
  return found.length === 0 && last === '' ? [] : [...found, { text: last }];
}

function trimmed(text: string, start: number, end: number): string {
  while (start < end && SPACES.includes(text.charAt(start))) start++;
  while (start < end && SPACES.includes(text.charAt(end - 1))) end--;
  return text.slice(start, end);
}

function memberOf({ text }: Piece): string | null {
  if (text === 'null') return null;
  const quote = text.charAt(0);
  if (text.length < 2 || (quote !== '"' && quote !== "'") || !text.endsWith(quote)) return text;
  return text
    .slice(1, -1)
    .replace(/\\(u[\da-fA-F]{4}|.)/gs, (_, escape: string) =>
      escape.length > 1 ? String.fromCharCode(parseInt(escape.slice(1), 16)) : (ESCAPES[escape] ?? escape),
    );
}
