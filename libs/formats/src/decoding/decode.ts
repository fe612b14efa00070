import { compressionOfBytes, SIGNATURE_BYTES } from '../compression/compression';
import type { TextFormat } from '../options/file-format';
import { HAS_THREADS, runInThread } from '../threads/thread-work';
import { decodeFileHere, decodeMessagesHere } from './decode-here';
import type { DecodeTask } from './decode-thread';
import type { DecodedBlock } from './decoded-block';
import type { DecodeOptions, Messages } from './decoding';
import { asBuffer, peek } from './peek';

/** Less than this is decoded in a few milliseconds, and is not worth the way to a thread. */
const THREAD_BYTES = 512 << 10;
const THREAD_COMPRESSED_BYTES = 32 << 10;

async function* decodeInThread(
  task: DecodeTask,
  chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  signal: AbortSignal,
): AsyncGenerator<DecodedBlock> {
  // A view would be sent with all of the memory behind it.
  const messages = task.messages && { ...task.messages, bytes: new Uint8Array(task.messages.bytes) };
  const order = { entry: 'decode-thread', task: { ...task, messages }, moved: messages && [messages.bytes.buffer] };
  for await (const block of runInThread<DecodedBlock>(order, chunks, signal))
    yield { ...block, rows: asBuffer(block.rows) };
}

/** Decompresses, transcodes and decodes a file. A bad record is rejected; what leaves the rest unreadable is thrown. */
export async function* decodeFile(
  format: TextFormat,
  fields: readonly string[],
  bytes: AsyncIterable<Uint8Array>,
  signal: AbortSignal,
  options: DecodeOptions = {},
): AsyncGenerator<DecodedBlock> {
  const decoding = { ...options, format, fields };
  const start = await peek(bytes, SIGNATURE_BYTES);
  try {
    const isCompressed = (format.compression ?? compressionOfBytes(start.head) ?? 'none') !== 'none';
    const least = isCompressed ? THREAD_COMPRESSED_BYTES : THREAD_BYTES;
    const { head, chunks } = await peek(start.chunks, least);
    const isLarge = HAS_THREADS && head.length >= least;
    yield* isLarge ? decodeInThread({ decoding }, chunks, signal) : decodeFileHere(decoding, chunks, signal);
  } finally {
    start.close();
  }
}

/** A message may hold several records, and a record never goes on in the next message. */
export async function decodeMessages(
  format: TextFormat,
  fields: readonly string[],
  { bytes, ends, offsets }: Messages,
  signal: AbortSignal,
  options: DecodeOptions = {},
): Promise<DecodedBlock> {
  signal.throwIfAborted();
  const decoding = { ...options, format, fields };
  const messages = { bytes, ends, offsets };
  if (HAS_THREADS && bytes.length >= THREAD_BYTES)
    for await (const block of decodeInThread({ decoding, messages }, [], signal)) return block;
  return decodeMessagesHere(decoding, messages);
}
