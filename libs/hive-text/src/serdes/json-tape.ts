import { ThetisError } from '@thetis/errors';
import { isWord } from '../values/strings';
import { isStrictWord } from './json-words';

export const [OBJECT, ARRAY, STRING, ESCAPED_STRING, WORD, NULL] = [0, 1, 2, 3, 4, 5];

const [QUOTE, APOSTROPHE, BACKSLASH, COMMA, COLON] = [0x22, 0x27, 0x5c, 0x2c, 0x3a];
const [SEMICOLON, EQUALS, GREATER, SPACE, SMALL_U] = [0x3b, 0x3d, 0x3e, 0x20, 0x75];
const [OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = [0x5b, 0x5d, 0x7b, 0x7d];
const END = -1;
const MAX_DEPTH = 500;
const MAX_VALUES = 8 << 20;
const SLOTS = 4;

const byteSet = (text: string): Uint8Array =>
  Uint8Array.from({ length: 256 }, (_, byte) => +text.includes(String.fromCharCode(byte)));
const ENDS_WORD = byteSet(',:]}/\\"[{;=#');
const ESCAPED = byteSet('"\\/bfnrt');

/** The line is not JSON. */
export class Malformed extends ThetisError {
  constructor(fault: string, position: number) {
    super('invalid-data', `It is not valid JSON: ${fault}, at byte ${position}`);
  }
}

/**
 * The values of one line in their order, each as four numbers and no object. An object's keys and values take turns.
 * Lenient, it has the grammar of the OpenX SerDe: bare words, single quotes, `=` and `;`, and gaps in an array.
 */
export class JsonTape {
  bytes: Buffer = Buffer.alloc(0);
  private slots = new Int32Array(64 * SLOTS);
  private size = 0;
  private lineStart = 0;
  private lineEnd = 0;
  private at = 0;

  constructor(private readonly isLenient: boolean) {}

  /** Gives the first value. As in Hive, what follows it on the line is not looked at. */
  scan(bytes: Buffer, start: number, end: number): number {
    this.bytes = bytes;
    this.at = this.lineStart = start;
    this.lineEnd = end;
    this.size = 0;
    this.value(0);
    return 0;
  }

  kind(value: number): number {
    return this.slots[value] as number;
  }

  /** A string's quotes lie outside these two. */
  start(value: number): number {
    return this.slots[value + 1] as number;
  }

  end(value: number): number {
    return this.slots[value + 2] as number;
  }

  /** The value after this one and all that it holds. */
  next(value: number): number {
    return this.slots[value + 3] as number;
  }

  /** An object's or an array's members lie from here to its `next`. */
  first(value: number): number {
    return value + SLOTS;
  }

  private fail(fault: string): never {
    throw new Malformed(fault, this.at - this.lineStart + 1);
  }

  private peek(): number {
    const { bytes, lineEnd } = this;
    while (this.at < lineEnd && (bytes[this.at] as number) <= SPACE) this.at++;
    return this.at < lineEnd ? (bytes[this.at] as number) : END;
  }

  private takes(byte: number): boolean {
    if (this.peek() !== byte) return false;
    this.at++;
    return true;
  }

  private add(kind: number, start: number, end: number): number {
    const value = this.size;
    if (value === this.slots.length) {
      if (value >= MAX_VALUES * SLOTS) throw new ThetisError('limit-exceeded', `It has over ${MAX_VALUES} values`);
      const grown = new Int32Array(2 * value);
      grown.set(this.slots);
      this.slots = grown;
    }
    const { slots } = this;
    slots[value] = kind;
    slots[value + 1] = start;
    slots[value + 2] = end;
    slots[value + 3] = this.size += SLOTS;
    return value;
  }

  private value(depth: number): void {
    const first = this.peek();
    if (first !== OPEN_OBJECT && first !== OPEN_ARRAY) return this.scalar();
    if (depth === MAX_DEPTH) throw new ThetisError('limit-exceeded', `Its values are nested over ${MAX_DEPTH} deep`);
    const isObject = first === OPEN_OBJECT;
    const close = isObject ? CLOSE_OBJECT : CLOSE_ARRAY;
    const value = this.add(isObject ? OBJECT : ARRAY, this.at++, 0);
    for (let goesOn = !this.takes(close); goesOn; goesOn = !this.takes(close)) {
      if (this.size > this.first(value)) {
        if (!this.takes(COMMA) && !(this.isLenient && this.takes(SEMICOLON)))
          this.fail(`expected ',' or '${String.fromCharCode(close)}'`);
        if (this.isLenient && this.takes(close)) break;
      }
      if (isObject) this.key();
      if (!isObject && this.isLenient && this.peek() === COMMA) this.add(NULL, this.at, this.at);
      else this.value(depth + 1);
    }
    this.slots[value + 2] = this.at;
    this.slots[value + 3] = this.size;
  }

  private key(): void {
    if (this.peek() !== QUOTE && !this.isLenient) this.fail('expected a key in double quotes');
    this.scalar();
    if (this.takes(COLON)) return;
    if (!this.isLenient || !this.takes(EQUALS)) this.fail("expected ':'");
    if (this.at < this.lineEnd && this.bytes[this.at] === GREATER) this.at++;
  }

  private scalar(): void {
    const first = this.peek();
    if (first === QUOTE || (first === APOSTROPHE && this.isLenient)) return this.string(first);
    const { bytes, lineEnd, at: start } = this;
    let end = start;
    while (end < lineEnd && (bytes[end] as number) >= SPACE && ENDS_WORD[bytes[end] as number] === 0) end++;
    while (end > start && bytes[end - 1] === SPACE) end--;
    if (end === start || !(this.isLenient || isStrictWord(bytes, start, end))) this.fail('expected a value');
    this.add(isWord(bytes, start, end, 'null') ? NULL : WORD, start, end);
    this.at = end;
  }

  private string(quote: number): void {
    const { bytes, lineEnd, isLenient } = this;
    const start = this.at + 1;
    let kind = STRING;
    let at = start;
    for (; at < lineEnd && bytes[at] !== quote; at++) {
      const byte = bytes[at] as number;
      if (byte < SPACE && !isLenient) break;
      if (byte !== BACKSLASH) continue;
      kind = ESCAPED_STRING;
      this.at = at++;
      const isKnown =
        bytes[at] === SMALL_U
          ? /^[\da-f]{4}$/i.test(bytes.toString('latin1', at + 1, Math.min(at + 5, lineEnd)))
          : isLenient || ESCAPED[bytes[at] as number] === 1;
      if (!isKnown) this.fail('a string has an unknown escape');
    }
    this.at = Math.min(at, lineEnd);
    if (at >= lineEnd || bytes[at] !== quote) this.fail('a string is not closed, or holds a control character');
    this.add(kind, start, this.at++);
  }
}
