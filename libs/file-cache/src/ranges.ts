/** Sets of bytes. Each list that is returned is in order, and its ranges neither touch nor are empty. */
import type { ByteRange } from '@thetis/storage';

export type Ranges = readonly ByteRange[];

/** What a file system allocates at a time. Ranges are held in whole blocks, so that their sizes are the disk's. */
export const BLOCK_BYTES = 4096;

const ALWAYS_BRIDGED_BYTES = 32 << 10;
const WIDEST_BRIDGE_BYTES = 1 << 20;
const LARGEST_REQUEST_BYTES = 8 << 20;

export const inBlocks = (bytes: number): number => Math.ceil(bytes / BLOCK_BYTES) * BLOCK_BYTES;

export const lengthOf = (ranges: Ranges): number => ranges.reduce((sum, { start, end }) => sum + end - start, 0);

export const diskBytesOf = (ranges: Ranges): number =>
  ranges.reduce((sum, { start, end }) => sum + inBlocks(end - start), 0);

function joined(ordered: Ranges, belongTogether: (left: ByteRange, right: ByteRange) => boolean): Ranges {
  const result: { start: number; end: number }[] = [];
  for (const range of ordered) {
    const last = result.at(-1);
    if (last && belongTogether(last, range)) last.end = Math.max(last.end, range.end);
    else result.push({ start: range.start, end: range.end });
  }
  return result;
}

export function union(ranges: Ranges): Ranges {
  const ordered = ranges.filter(({ start, end }) => start < end).sort((a, b) => a.start - b.start);
  return joined(ordered, (left, right) => right.start <= left.end);
}

/** The blocks of a file that hold the ranges. */
export function blocksOf(ranges: Ranges, size: number): Ranges {
  return union(
    ranges
      .filter(({ start, end }) => start < Math.min(end, size))
      .map(({ start, end }) => ({ start: start - (start % BLOCK_BYTES), end: Math.min(inBlocks(end), size) })),
  );
}

/** Both lists are in order. */
export function without(ranges: Ranges, taken: Ranges): Ranges {
  const rest: ByteRange[] = [];
  let next = 0;
  for (const { start, end } of ranges) {
    let at = start;
    for (let cut = taken[next]; cut && cut.start < end; cut = taken[++next]) {
      if (cut.start > at) rest.push({ start: at, end: cut.start });
      at = Math.max(at, cut.end);
      if (cut.end > end) break;
    }
    if (at < end) rest.push({ start: at, end });
  }
  return rest;
}

/** Takes in each gap that is cheaper to fetch than to spend a request on: a small one, or an eighth of what follows. */
export function bridged(ranges: Ranges): Ranges {
  return joined(ranges, (left, { start, end }) => {
    const widest = Math.min(Math.max(ALWAYS_BRIDGED_BYTES, (end - start) / 8), WIDEST_BRIDGE_BYTES);
    return start - left.end <= widest;
  });
}

/** Cuts large ranges into equal parts, to be fetched side by side. Those do touch. */
export function requestsFor(ranges: Ranges): Ranges {
  return ranges.flatMap(({ start, end }) => {
    const count = Math.ceil((end - start) / LARGEST_REQUEST_BYTES);
    const step = inBlocks((end - start) / count);
    return Array.from({ length: count }, (_, index) => ({
      start: start + index * step,
      end: Math.min(start + (index + 1) * step, end),
    }));
  });
}
