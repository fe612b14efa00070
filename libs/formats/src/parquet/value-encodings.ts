import type { ByteSink } from './byte-sink';

/** As Parquet packs `PLAIN` booleans. Each of `flags` is 0 or 1. */
export function packBits(sink: ByteSink, flags: Uint8Array): void {
  sink.reserve((flags.length + 7) >> 3);
  const { bytes } = sink;
  for (let from = 0; from < flags.length; from += 8) {
    let byte = 0;
    for (let at = Math.min(from + 8, flags.length) - 1; at >= from; at--) byte = (byte << 1) | (flags[at] ?? 0);
    bytes[sink.length++] = byte;
  }
}

/** Levels below 256, after their size. Without `levels`, each is `max`. */
export function packLevels(sink: ByteSink, count: number, max: number, levels: Uint8Array | undefined): void {
  const start = sink.length;
  sink.reserve(count + 32);
  sink.length += 4;
  if (levels === undefined) {
    sink.varint(2 * count);
    sink.byte(max);
  } else {
    const groups = (count + 7) >> 3;
    const width = 32 - Math.clz32(max);
    sink.varint(2 * groups + 1);
    const { bytes } = sink;
    const end = sink.length + groups * width;
    let [to, held, bits] = [sink.length, 0, 0];
    for (let at = 0; at < count; at++) {
      held |= (levels[at] ?? 0) << bits;
      bits += width;
      if (bits < 8) continue;
      bytes[to++] = held;
      held >>= 8;
      bits -= 8;
    }
    bytes.fill(0, to, end);
    if (bits > 0) bytes[to] = held;
    sink.length = end;
  }
  new DataView(sink.bytes.buffer).setUint32(start, sink.length - start - 4, true);
}

/** Whole bytes for each, so that a typed array does the packing. */
function appendNarrowed(sink: ByteSink, values: Int32Array, width: number): void {
  if (width === 8) sink.append(new Uint8Array(values));
  else sink.append(width === 16 ? new Uint16Array(values) : values);
}

function widthFor(largest: number): number {
  if (largest < 1 << 8) return 8;
  return largest < 1 << 16 ? 16 : 32;
}

/** The values of a page whose encoding is `dictionary`. */
export function packIndexes(sink: ByteSink, indexes: Int32Array, dictionarySize: number): void {
  const width = widthFor(dictionarySize - 1);
  sink.byte(width);
  sink.varint(2 * ((indexes.length + 7) >> 3) + 1);
  appendNarrowed(sink, indexes, width);
  sink.append(new Uint8Array((-indexes.length & 7) * (width >> 3)));
}

const BLOCK_VALUES = 1024;
const deltas = new Int32Array(BLOCK_VALUES);

/** The start of a page whose encoding is `lengths-first`. The strings follow, end to end. */
export function packLengths(sink: ByteSink, lengths: Int32Array): void {
  for (const number of [BLOCK_VALUES, 1, lengths.length, 2 * (lengths[0] ?? 0)]) sink.varint(number);
  for (let from = 1; from < lengths.length; from += BLOCK_VALUES) {
    const count = Math.min(BLOCK_VALUES, lengths.length - from);
    let [least, most] = [0, 0];
    for (let at = 0; at < count; at++) {
      const delta = (lengths[from + at] ?? 0) - (lengths[from + at - 1] ?? 0);
      deltas[at] = delta;
      if (delta < least) least = delta;
      if (delta > most) most = delta;
    }
    for (let at = 0; at < count; at++) deltas[at] = (deltas[at] ?? 0) - least;
    deltas.fill(0, count);
    const width = widthFor(most - least);
    sink.varint(least < 0 ? -2 * least - 1 : 0);
    sink.byte(width);
    appendNarrowed(sink, deltas, width);
  }
}
