import { isUtf8 } from 'node:buffer';
import type { TextType } from '@thetis/types';
import type { Parse } from './digits';

const SPACE = 0x20;
const BASE64 = /^[A-Za-z\d+/]*={0,2}$/;

function endOfCharacters(bytes: Buffer, start: number, end: number, count: number): number {
  for (let at = start, left = count; at < end; at++) {
    if (((bytes[at] as number) & 0xc0) !== 0x80 && left-- === 0) return at;
  }
  return end;
}

/** As in Hive, what is not UTF-8 becomes U+FFFD, and a length counts characters. A `CHAR` loses its padding. */
export function textParser(type: TextType): Parse {
  const length = type.kind === 'string' ? Infinity : type.length;
  const isPadded = type.kind === 'char';
  return (bytes, start, end, leaf) => {
    let at = start;
    while (at < end && (bytes[at] as number) < 0x80) at++;
    if (at < end && !isUtf8(bytes.subarray(at, end))) {
      bytes = Buffer.from(bytes.toString('utf8', start, end));
      [start, end] = [0, bytes.length];
    }
    if (end - start > length) end = endOfCharacters(bytes, start, end, length);
    while (isPadded && end > start && bytes[end - 1] === SPACE) end--;
    leaf.bytes(bytes, start, end);
    return true;
  };
}

export const parseBytes: Parse = (bytes, start, end, leaf) => {
  leaf.bytes(bytes, start, end);
  return true;
};

/** What is not Base64 stands for itself. */
export const parseBase64: Parse = (bytes, start, end, leaf) => {
  const text = bytes.toString('latin1', start, end);
  const isWhole = text.endsWith('=') ? text.length % 4 === 0 : text.length % 4 !== 1;
  if (!isWhole || !BASE64.test(text)) return parseBytes(bytes, start, end, leaf);
  const decoded = Buffer.from(text, 'base64');
  return parseBytes(decoded, 0, decoded.length, leaf);
};

/** `word` is of small letters. */
export function isWord(bytes: Buffer, start: number, end: number, word: string): boolean {
  if (end - start !== word.length) return false;
  for (let at = start; at < end; at++) if (((bytes[at] as number) | 0x20) !== word.charCodeAt(at - start)) return false;
  return true;
}

/** Extended, it also takes `t`, `f`, `1` and `0`. */
export function booleanParser(isExtended: boolean): Parse {
  return (bytes, start, end, leaf) => {
    const letter = isExtended && end - start === 1 ? String.fromCharCode(bytes[start] as number).toLowerCase() : '';
    const isTrue = isWord(bytes, start, end, 'true') || letter === 't' || letter === '1';
    if (!isTrue && !isWord(bytes, start, end, 'false') && letter !== 'f' && letter !== '0') return false;
    leaf.boolean(isTrue);
    return true;
  };
}
