import { ThetisError } from '@thetis/errors';

const UTF8_MARK = Buffer.from('\ufeff');
const SNIFFED_BYTES = 16;

/** How files that are not text begin, as patterns over their bytes in hexadecimal. */
const BINARY_SIGNATURES: readonly (readonly [RegExp, string])[] = [
  [/^1f8b/, 'compressed with gzip; decompress it first'],
  [/^425a683.314159265359/, 'compressed with bzip2; decompress it first'],
  [/^28b52ffd/, 'compressed with zstd; decompress it first'],
  [/^04224d18/, 'compressed with LZ4; decompress it first'],
  [/^fd377a585a00/, 'compressed with xz; decompress it first'],
  [/^894c5a4f/, 'compressed with LZO; decompress it first'],
  [/^ff060000/, 'compressed with Snappy; decompress it first'],
  [/^504b0304/, 'a ZIP archive or a spreadsheet; send CSV text'],
  [/^5041523115/, 'a Parquet file; send CSV text'],
  [/^(fffe0000|0000feff)/, 'UTF-32; convert it to UTF-8'],
];

/** Letters with a zero byte beside each are valid UTF-8, and would load as nonsense. */
const UNMARKED_UTF16 = /^(((?!00)..00){4}|(00(?!00)..){4})/;

/** Turns the chunks of a file into UTF-8 with no byte-order mark. UTF-16 is known by its mark; the rest passes. */
export class Utf8Transcoder {
  private head: Buffer | undefined = Buffer.alloc(0);
  private utf16: InstanceType<typeof TextDecoder> | undefined;

  /** `zerosExpected` is for files in which a zero byte parts fields or lines. */
  constructor(private readonly zerosExpected: boolean) {}

  push(chunk: Uint8Array, last: boolean): Uint8Array {
    let bytes = chunk;
    if (this.head !== undefined) {
      const head = Buffer.concat([this.head, chunk]);
      this.head = head.length < SNIFFED_BYTES && !last ? head : undefined;
      bytes = this.head === undefined ? this.sniff(head) : Buffer.alloc(0);
    }
    if (this.utf16 === undefined) return bytes;
    try {
      return Buffer.from(this.utf16.decode(bytes, { stream: !last }));
    } catch (cause) {
      throw new ThetisError('invalid-data', 'The data is marked as UTF-16, but is not valid UTF-16', { cause });
    }
  }

  private sniff(head: Buffer): Buffer {
    const hex = head.toString('hex', 0, SNIFFED_BYTES);
    const binary = BINARY_SIGNATURES.find(([signature]) => signature.test(hex));
    if (binary !== undefined) throw new ThetisError('invalid-data', `The data is ${binary[1]}`);

    if (/^(fffe|feff)/.test(hex)) {
      this.utf16 = new TextDecoder(hex.startsWith('fffe') ? 'utf-16le' : 'utf-16be', { fatal: true });
    } else if (!this.zerosExpected && UNMARKED_UTF16.test(hex)) {
      throw new ThetisError('invalid-data', 'The data looks like UTF-16 with no byte-order mark; convert it to UTF-8');
    }
    return head.subarray(0, UTF8_MARK.length).equals(UTF8_MARK) ? head.subarray(UTF8_MARK.length) : head;
  }
}
