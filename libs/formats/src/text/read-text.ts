import type { Compression } from '../compression/compression';
import { decompress } from '../compression/decompress';
import { asBuffer, peek } from '../decoding/peek';
import type { TextFormat } from '../options/file-format';
import { transcoderFrom } from './encodings';
import { encodingOf, SNIFFED_BYTES, withoutUtf8Mark } from './sniff';

/** Bounds the work between two looks at the signal, and the size of a block. */
const MAX_CHUNK_BYTES = 1 << 20;

function expectsZeros(format: TextFormat): boolean {
  return (format.lineDelimiter?.includes(0) ?? false) || (format.kind === 'csv' && format.columnSeparator.includes(0));
}

export interface EncodedText {
  readonly compression?: Compression | 'none';
  readonly encoding?: string;
  /** A zero byte parts fields or lines. */
  readonly expectsZeros: boolean;
}

export function readText(
  format: TextFormat,
  bytes: AsyncIterable<Uint8Array>,
  signal: AbortSignal,
): AsyncGenerator<Buffer> {
  return readEncodedText({ ...format, expectsZeros: expectsZeros(format) }, bytes, signal);
}

/** A file's bytes, decompressed, as UTF-8 with no byte-order mark. What claims to be UTF-8 passes unchecked. */
export async function* readEncodedText(
  format: EncodedText,
  bytes: AsyncIterable<Uint8Array>,
  signal: AbortSignal,
): AsyncGenerator<Buffer> {
  const { head, chunks, close } = await peek(decompress(bytes, format.compression), SNIFFED_BYTES);
  try {
    const encoding = encodingOf(head, format.encoding, format.expectsZeros);
    const transcode = encoding === 'utf-8' ? undefined : await transcoderFrom(encoding);
    let isFirst = transcode === undefined;
    for await (const chunk of chunks) {
      const whole = isFirst ? withoutUtf8Mark(asBuffer(chunk)) : asBuffer(chunk);
      isFirst = false;
      for (let at = 0; at < whole.length; at += MAX_CHUNK_BYTES) {
        signal.throwIfAborted();
        const piece = whole.subarray(at, at + MAX_CHUNK_BYTES);
        yield transcode ? transcode(piece, false) : piece;
      }
    }
    if (transcode) yield transcode(Buffer.alloc(0), true);
  } finally {
    close();
  }
}
