import { ThetisError } from '@thetis/errors';
import { callback } from '../../callback';
import { scalar } from '../../definition';

/** Each gives nothing for what the character set cannot hold. */
interface Charset {
  readonly encode: (text: string) => Buffer | undefined;
  readonly decode: (bytes: Buffer) => string | undefined;
}

function singleByte(foreign: RegExp): Charset {
  const checked = (text: string): string | undefined => (foreign.test(text) ? undefined : text);
  return {
    encode: (text) => (foreign.test(text) ? undefined : Buffer.from(text, 'latin1')),
    decode: (bytes) => checked(bytes.toString('latin1')),
  };
}

function strictly(label: string, bytes: Buffer): string | undefined {
  try {
    return new TextDecoder(label, { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

const bigEndian = (text: string): Buffer => Buffer.from(text, 'utf16le').swap16();

/** A byte order mark decides, and is no part of the text. */
function decodeMarked(bytes: Buffer): string | undefined {
  const order = bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf-16le' : 'utf-16be';
  return strictly(order, bytes)?.replace(/^\uFEFF/, '');
}

const CHARSETS = new Map<string, Charset>([
  ['US-ASCII', singleByte(/[\x80-\uFFFF]/)],
  ['ISO-8859-1', singleByte(/[\u0100-\uFFFF]/)],
  ['UTF-8', { encode: (text) => Buffer.from(text), decode: (bytes) => strictly('utf-8', bytes) }],
  ['UTF-16BE', { encode: bigEndian, decode: (bytes) => strictly('utf-16be', bytes) }],
  ['UTF-16LE', { encode: (text) => Buffer.from(text, 'utf16le'), decode: (bytes) => strictly('utf-16le', bytes) }],
  ['UTF-16', { encode: (text) => bigEndian(text && `\uFEFF${text}`), decode: decodeMarked }],
]);

const NAMES = [...CHARSETS.keys()].join(', ');

function refuse(message: string): never {
  throw new ThetisError('invalid-argument', message);
}

const charsetNamed = (name: string): Charset =>
  CHARSETS.get(name.toUpperCase()) ?? refuse(`The character set '${name.slice(0, 50)}' is none of ${NAMES}`);

const encode = callback(
  'encode_charset',
  ['text', 'text'],
  'bytes',
  (text, name) => charsetNamed(name).encode(text) ?? refuse(`The text of encode has a character that ${name} lacks`),
);

const decode = callback(
  'decode_charset',
  ['bytes', 'text'],
  'text',
  (bytes, name) => charsetNamed(name).decode(Buffer.from(bytes)) ?? refuse(`The bytes of decode are not valid ${name}`),
);

export const CHARSET_CONVERSIONS = [
  scalar('encode(text, text) -> varbinary', `The bytes of a text in one of ${NAMES}`, encode('$0', '$1')),
  scalar('decode(varbinary, text) -> string', 'Undoes `encode`; an error for other bytes', decode('$0', '$1')),
];
