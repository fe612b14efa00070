import { Fault } from '../faults';
import type { ByteStream } from './byte-stream';
import { carry, fillSteps, negate, readBigEndian, readVarint, unpackBits, unzigzag } from './pairs';

/** Decodes one run into pairs from the slot `start`, and gives the slot after the last. */
export type RunDecoder = (stream: ByteStream, isSigned: boolean, out: Int32Array, start: number) => number;

export const LONGEST_RUN = 512;
/** 512 numbers of 64 bits, with a header and patches. */
export const LONGEST_RUN_BYTES = 4400;

const WIDTHS = [...Array.from({ length: 24 }, (_, code) => code + 1), 26, 28, 30, 32, 40, 48, 56, 64];
const widthOf = (code: number): number => WIDTHS[code & 31] ?? 64;

const step = new Int32Array(2);
const patches = new Int32Array(2 * 32);

export const decodeRunV1: RunDecoder = (stream, isSigned, out, start) => {
  const header = stream.byte();
  if (header >= 0x80) {
    const end = start + 2 * (0x100 - header);
    for (let at = start; at < end; at += 2) readVarint(stream, out, at);
    if (isSigned) unzigzag(out, start, end);
    return end;
  }
  const end = start + 2 * (header + 3);
  const delta = (stream.byte() << 24) >> 24;
  readVarint(stream, out, start);
  if (isSigned) unzigzag(out, start, start + 2);
  fillSteps(out, start, end, delta, delta >> 31);
  return end;
};

/** A first value and a first step. The other steps, if they differ, are sizes in the direction of the first. */
function decodeDeltas(
  stream: ByteStream,
  widthCode: number,
  isSigned: boolean,
  out: Int32Array,
  start: number,
  end: number,
): void {
  readVarint(stream, out, start);
  if (isSigned) unzigzag(out, start, start + 2);
  readVarint(stream, step, 0);
  unzigzag(step, 0, 2);
  const stepLow = step[0] ?? 0;
  const stepHigh = step[1] ?? 0;
  if (widthCode === 0) {
    fillSteps(out, start, end, stepLow, stepHigh);
    return;
  }
  if (end - start < 4) throw new Fault('a run of steps is too short');
  out[start + 2] = stepLow;
  out[start + 3] = stepHigh;
  unpackBits(stream, widthOf(widthCode), out, start + 4, end);
  if (stepHigh < 0) negate(out, start + 4, end);
  let low = out[start] ?? 0;
  let high = out[start + 1] ?? 0;
  for (let at = start + 2; at < end; at += 2) {
    const delta = out[at] ?? 0;
    const sum = (low + delta) | 0;
    out[at + 1] = high = (high + (out[at + 1] ?? 0) + carry(low, delta, sum)) | 0;
    out[at] = low = sum;
  }
}

/** Each patch is the distance from the last patched value, and then the bits that `width` had no room for. */
function applyPatches(
  count: number,
  patchWidth: number,
  width: number,
  out: Int32Array,
  start: number,
  end: number,
): void {
  for (let patch = 0, at = start; patch < 2 * count; patch += 2) {
    let low = patches[patch] ?? 0;
    let high = patches[patch + 1] ?? 0;
    if (patchWidth < 32) {
      at += 2 * (((low >>> patchWidth) | (high << (32 - patchWidth))) >>> 0);
      low &= (1 << patchWidth) - 1;
      high = 0;
    } else {
      at += 2 * (high >>> (patchWidth - 32));
      high &= (1 << (patchWidth - 32)) - 1;
    }
    if (at >= end) throw new Fault('a patch lies outside its run');
    if (width < 32) out[at] = (out[at] ?? 0) | (low << width);
    out[at + 1] = (out[at + 1] ?? 0) | (width < 32 ? (high << width) | (low >>> (32 - width)) : low << (width - 32));
  }
}

/** Distances from a base, whose top bit is its sign, with the high bits of the few large ones apart. */
function decodePatched(stream: ByteStream, width: number, out: Int32Array, start: number, end: number): void {
  const third = stream.byte();
  const fourth = stream.byte();
  const baseBits = 8 * ((third >> 5) + 1);
  const patchWidth = widthOf(third);
  const entryWidth = WIDTHS.find((each) => each >= patchWidth + (fourth >> 5) + 1);
  if (entryWidth === undefined || width === 64) throw new Fault('a patch is wider than 64 bits');

  readBigEndian(stream, baseBits >> 3, step, 0);
  const signHalf = baseBits > 32 ? 1 : 0;
  const sign = (step[signHalf] ?? 0) & (1 << (baseBits - 1));
  step[signHalf] = (step[signHalf] ?? 0) ^ sign;
  if (sign !== 0) negate(step, 0, 2);

  unpackBits(stream, width, out, start, end);
  unpackBits(stream, entryWidth, patches, 0, 2 * (fourth & 31));
  applyPatches(fourth & 31, patchWidth, width, out, start, end);
  const baseLow = step[0] ?? 0;
  const baseHigh = step[1] ?? 0;
  for (let at = start; at < end; at += 2) {
    const low = out[at] ?? 0;
    const sum = (low + baseLow) | 0;
    out[at] = sum;
    out[at + 1] = (out[at + 1] ?? 0) + baseHigh + carry(low, baseLow, sum);
  }
}

const [SHORT_REPEAT, DIRECT, PATCHED_BASE] = [0, 1, 2];

export const decodeRunV2: RunDecoder = (stream, isSigned, out, start) => {
  const header = stream.byte();
  const kind = header >> 6;
  if (kind === SHORT_REPEAT) {
    const end = start + 2 * ((header & 7) + 3);
    readBigEndian(stream, (header >> 3) + 1, out, start);
    if (isSigned) unzigzag(out, start, start + 2);
    fillSteps(out, start, end, 0, 0);
    return end;
  }
  const end = start + 2 * ((((header & 1) << 8) | stream.byte()) + 1);
  const widthCode = (header >> 1) & 31;
  if (kind === DIRECT) {
    unpackBits(stream, widthOf(widthCode), out, start, end);
    if (isSigned) unzigzag(out, start, end);
  } else if (kind === PATCHED_BASE) {
    decodePatched(stream, widthOf(widthCode), out, start, end);
  } else {
    decodeDeltas(stream, widthCode, isSigned, out, start, end);
  }
  return end;
};
