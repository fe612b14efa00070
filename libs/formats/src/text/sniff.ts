import { ThetisError } from '@thetis/errors';

export const SNIFFED_BYTES = 16;

/** Patterns here are over the first bytes in hexadecimal. */
const MARKS: readonly (readonly [RegExp, string])[] = [
  [/^efbbbf/, 'utf-8'],
  [/^fffe0000/, 'utf-32le'],
  [/^0000feff/, 'utf-32be'],
  [/^fffe/, 'utf-16le'],
  [/^feff/, 'utf-16be'],
];

const compressed = (codec: string): string => `compressed with ${codec}; check 'compress_type'`;

const NOT_TEXT: readonly (readonly [RegExp, string])[] = [
  [/^1f8b/, compressed('gzip')],
  [/^425a683.314159265359/, compressed('bzip2')],
  [/^28b52ffd/, compressed('zstd')],
  [/^04224d18/, compressed('LZ4')],
  [/^02214c18/, 'compressed in the legacy format of LZ4; compress it without -l'],
  [/^fd377a585a00/, 'compressed with xz; decompress it first'],
  [/^894c5a4f/, 'compressed with LZO; decompress it first'],
  [/^ff060000/, 'compressed with Snappy; decompress it first'],
  [/^(504b0304|d0cf11e0a1b1)/, 'a ZIP archive or a spreadsheet; send CSV text'],
  [/^5041523115/, "a Parquet file; set 'format' to parquet"],
  [/^4f626a01..(16|14)6176726f2e/, 'an Avro file, which is not supported'],
];

/** Text may start with `ORC` too, but no zero byte follows. */
const ORC = /^4f5243(..)*00/;

/** Letters with a zero byte beside each are valid UTF-8, and would load as nonsense. */
const UNMARKED_UTF16LE = /^((?!00)..00){4}/;
const UNMARKED_UTF16BE = /^(00(?!00)..){4}/;

/**
 * The encoding of the text that begins with `head`. A byte-order mark outranks what is declared.
 * `zerosExpected` is for text in which a zero byte parts fields or lines.
 */
export function encodingOf(head: Buffer, declared: string | undefined, zerosExpected: boolean): string {
  const marked = markedEncodingOf(head);
  if (marked) return marked;
  const hex = head.toString('hex', 0, SNIFFED_BYTES);
  const binary = NOT_TEXT.find(([signature]) => signature.test(hex));
  if (binary) throw new ThetisError('invalid-data', `The data is ${binary[1]}`);
  if (ORC.test(hex) && !zerosExpected)
    throw new ThetisError('invalid-data', "The data is an ORC file; set 'format' to orc");

  if (declared !== undefined && /^utf-(16|32)/.test(declared)) return withByteOrder(declared, head);
  const order = UNMARKED_UTF16LE.test(hex) ? 'le' : UNMARKED_UTF16BE.test(hex) ? 'be' : undefined;
  if (order === undefined || zerosExpected) return declared ?? 'utf-8';
  throw new ThetisError(
    'invalid-data',
    `The data looks like UTF-16 with no byte-order mark; set 'encoding' to utf-16${order}`,
  );
}

export function markedEncodingOf(head: Buffer): string | undefined {
  const hex = head.toString('hex', 0, SNIFFED_BYTES);
  return MARKS.find(([mark]) => mark.test(hex))?.[1];
}

/** Where no order is declared and there is no mark, the first character shows it, if it is a Latin one. */
export function withByteOrder(declared: string, head: Buffer): string {
  return declared === 'utf-16' || declared === 'utf-32' ? declared + (head[0] === 0 ? 'be' : 'le') : declared;
}

export function withoutUtf8Mark(bytes: Buffer): Buffer {
  return bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? bytes.subarray(3) : bytes;
}
