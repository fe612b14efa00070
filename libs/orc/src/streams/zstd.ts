import { decompress, init } from '@bokuweb/zstd-wasm';

const MARK = 0xfd2fb528;
const SINGLE_SEGMENT = 0x20;

/** The package allocates what a frame claims, and does not notice if it gets nothing. */
function claimedSize(frame: Buffer): number {
  if (frame.length < 6 || frame.readUInt32LE() !== MARK) throw new Error('it does not start with its mark');
  const flags = frame.readUInt8(4);
  const isSingle = (flags & SINGLE_SEGMENT) !== 0;
  const start = (isSingle ? 5 : 6) + ((1 << (flags & 3)) >> 1);
  const width = flags >> 6 === 0 ? Number(isSingle) : 1 << (flags >> 6);
  if (flags & 0x08 || start + width > frame.length) throw new Error('its header is not valid');
  if (!isSingle && frame.readUInt8(5) >> 3 > 20) throw new Error('its window is too large');
  return (
    frame.subarray(start, start + width).reduceRight((size, byte) => size * 256 + byte, 0) + (width === 2 ? 256 : 0)
  );
}

let ready: Promise<void> | undefined;

/** It unpacks only whole frames, so `@thetis/formats`, which streams, has a slower one. */
export async function loadZstd(): Promise<(frame: Buffer, mostBytes: number) => Uint8Array> {
  await (ready ??= init());
  return (frame, mostBytes) => {
    if (claimedSize(frame) > mostBytes) throw new Error('it claims more than it may hold');
    try {
      return decompress(frame, { defaultHeapSize: mostBytes });
    } catch (cause) {
      // Its own message speaks of compressing.
      throw new Error('it does not unpack', { cause });
    }
  };
}
