// A 64-bit integer is a pair of an Int32Array's slots, the low half first, as Parquet stores it. BigInt would allocate.
import { Fault } from '../faults';
import type { ByteStream } from './byte-stream';

export const TWO_32 = 2 ** 32;

/** Rounded beyond 2^53. `at` counts slots, here and below. */
export const numberAt = (pairs: Int32Array, at: number): number =>
  (pairs[at + 1] ?? 0) * TWO_32 + ((pairs[at] ?? 0) >>> 0);

/** Of the stream's window. */
export function readVarint(stream: ByteStream, out: Int32Array, at: number): void {
  let [low, high] = [0, 0];
  for (let shift = 0; shift < 70; shift += 7) {
    const byte = stream.byte();
    const bits = byte & 0x7f;
    if (shift < 32) low |= bits << shift;
    if (shift >= 28) high |= shift === 28 ? bits >> 4 : bits << (shift - 32);
    if (byte < 0x80) {
      out[at] = low;
      out[at + 1] = high;
      return;
    }
  }
  throw new Fault('a number is too long');
}

/** Of the stream's window. */
export function readBigEndian(stream: ByteStream, size: number, out: Int32Array, at: number): void {
  let [low, high] = [0, 0];
  for (let left = size; left > 0; left--) {
    high = (high << 8) | (low >>> 24);
    low = (low << 8) | stream.byte();
  }
  out[at] = low;
  out[at + 1] = high;
}

export function unzigzag(pairs: Int32Array, start: number, end: number): void {
  for (let at = start; at < end; at += 2) {
    const low = pairs[at] ?? 0;
    const high = pairs[at + 1] ?? 0;
    const sign = -(low & 1);
    pairs[at] = ((low >>> 1) | (high << 31)) ^ sign;
    pairs[at + 1] = (high >>> 1) ^ sign;
  }
}

export function negate(pairs: Int32Array, start: number, end: number): void {
  for (let at = start; at < end; at += 2) {
    const low = pairs[at] ?? 0;
    pairs[at] = ~low + 1;
    pairs[at + 1] = ~(pairs[at + 1] ?? 0) + (low === 0 ? 1 : 0);
  }
}

/** What the sum of two low halves carries into the high one. */
export const carry = (a: number, b: number, sum: number): number => ((a & b) | ((a | b) & ~sum)) >>> 31;

/** Makes each pair after the first the one before it plus a step. */
export function fillSteps(pairs: Int32Array, start: number, end: number, stepLow: number, stepHigh: number): void {
  let low = pairs[start] ?? 0;
  let high = pairs[start + 1] ?? 0;
  if ((stepLow | stepHigh) === 0) {
    for (let at = start + 2; at < end; at = (at + 2) | 0) {
      pairs[at] = low;
      pairs[at | 1] = high;
    }
    return;
  }
  for (let at = start + 2; at < end; at += 2) {
    const sum = (low + stepLow) | 0;
    high = (high + stepHigh + carry(low, stepLow, sum)) | 0;
    pairs[at] = low = sum;
    pairs[at + 1] = high;
  }
}

/** Big-endian numbers of one of ORC's widths: 1 to 24 bits, 26, 28, 30, or whole bytes. Of the stream's window. */
export function unpackBits(stream: ByteStream, width: number, out: Int32Array, start: number, end: number): void {
  const from = stream.pass((((end - start) >> 1) * width + 7) >> 3);
  const { view } = stream;
  if (width > 32) {
    for (let at = start, place = from, size = width >> 3; at < end; at += 2, place += size) {
      out[at] = view.getInt32(place + size - 4);
      out[at + 1] = view.getInt32(place) >>> (64 - width);
    }
    return;
  }
  const spare = 32 - width;
  for (let at = start, bit = 0; at < end; at = (at + 2) | 0, bit = (bit + width) | 0) {
    out[at] = (view.getInt32((from + (bit >> 3)) | 0) << (bit & 7)) >>> spare;
    out[at | 1] = 0;
  }
  // The only width that may reach into a fifth byte.
  for (let at = start, bit = 0; width === 30 && at < end; at += 2, bit += width)
    out[at] = (out[at] ?? 0) | (view.getUint8(from + (bit >> 3) + 4) >> (10 - (bit & 7)));
}
