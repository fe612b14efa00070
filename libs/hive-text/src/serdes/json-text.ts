import { ARRAY, ESCAPED_STRING, type JsonTape, NULL, OBJECT, STRING, WORD } from './json-tape';

const ESCAPES: Readonly<Record<string, string>> = { b: '\b', f: '\f', n: '\n', r: '\r', t: '\t' };

function stringOf(tape: JsonTape, value: number): string {
  const written = tape.bytes.toString('utf8', tape.start(value), tape.end(value));
  if (tape.kind(value) !== ESCAPED_STRING) return written;
  return written.replaceAll(/\\(?:u(.{4})|(.))/gs, (_, code: string | undefined, letter: string) =>
    code === undefined ? (ESCAPES[letter] ?? letter) : String.fromCharCode(Number.parseInt(code, 16)),
  );
}

function compact(tape: JsonTape, value: number): string {
  const kind = tape.kind(value);
  if (kind === NULL) return 'null';
  if (kind !== OBJECT && kind !== ARRAY) {
    const text = stringOf(tape, value);
    return kind === WORD && /^(-?\d[\d.eE+-]*|true|false)$/.test(text) ? text : JSON.stringify(text);
  }
  const members: string[] = [];
  for (let member = tape.first(value); member < tape.next(value); member = tape.next(member)) {
    const key = kind === OBJECT ? `${JSON.stringify(stringOf(tape, member))}:` : '';
    if (kind === OBJECT) member = tape.next(member);
    members.push(key + compact(tape, member));
  }
  return kind === OBJECT ? `{${members.join(',')}}` : `[${members.join(',')}]`;
}

/** Whether a value's bytes in the line are its text. */
export const isVerbatim = (kind: number): boolean => kind === STRING || kind === WORD;

/** A string's characters, a number as it is written, and an object or an array as JSON without spaces. */
export function textOf(tape: JsonTape, value: number): string {
  const kind = tape.kind(value);
  return kind === OBJECT || kind === ARRAY ? compact(tape, value) : stringOf(tape, value);
}
