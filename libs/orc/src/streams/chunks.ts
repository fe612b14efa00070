import { ByteSink } from '@thetis/formats';
import { cutShort, megabytes, overLimit } from '../faults';
import { MAX_METADATA_BYTES } from '../limits';
import type { Unpack } from './codecs';

const HEADER_BYTES = 3;
const PLAIN_CHUNK_BYTES = 128 << 10;

/** A stream's bytes, unpacked. Each chunk is valid until the next of any stream is asked for. */
export function* chunksOf(stored: Uint8Array, unpack: Unpack | undefined): Generator<Uint8Array, undefined> {
  for (let at = 0; at < stored.length;) {
    if (!unpack) {
      yield stored.subarray(at, (at += PLAIN_CHUNK_BYTES));
      continue;
    }
    const header = (stored[at] ?? 0) | ((stored[at + 1] ?? 0) << 8) | ((stored[at + 2] ?? 0) << 16);
    const chunk = stored.subarray(at + HEADER_BYTES, (at += HEADER_BYTES + (header >> 1)));
    if (at > stored.length) throw cutShort();
    yield header & 1 ? chunk : unpack(chunk);
  }
}

export function unpackMetadata(stored: Uint8Array, unpack: Unpack | undefined): Uint8Array {
  const sink = new ByteSink();
  for (const chunk of chunksOf(stored, unpack)) {
    if (sink.length + chunk.length > MAX_METADATA_BYTES) throw overLimit('its size', megabytes(MAX_METADATA_BYTES));
    sink.append(chunk);
  }
  return sink.take();
}
