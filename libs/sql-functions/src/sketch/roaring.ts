import { type ByteReader, Malformed } from './bytes';

// The portable form of a Roaring bitmap of 32-bit members: github.com/RoaringBitmap/RoaringFormatSpec.

const COOKIE = 12346;
const COOKIE_WITH_RUNS = 12347;
/** A container of more members is a bit for each of its 65,536 places. */
const LARGEST_ARRAY = 4096;
const BITSET_BYTES = 8192;
const FEWEST_WITH_OFFSETS = 4;

/** Is told of each stretch of consecutive members. */
export type RunSink = (first: number, length: number) => void;

function readContainer(reader: ByteReader, isRuns: boolean, size: number, sink: RunSink): void {
  if (isRuns) {
    for (let runs = reader.u16(); runs > 0; runs--) {
      const [first, length] = [reader.u16(), reader.u16() + 1];
      if (first + length > 2 ** 16) throw new Malformed();
      sink(first, length);
    }
  } else if (size <= LARGEST_ARRAY) {
    for (let left = size; left > 0; left--) sink(reader.u16(), 1);
  } else {
    for (const [index, byte] of reader.take(BITSET_BYTES).entries()) {
      for (let bit = 0; bit < 8; bit++) if ((byte >> bit) & 1) sink(8 * index + bit, 1);
    }
  }
}

export function readRoaring(reader: ByteReader, sink: RunSink): void {
  const cookie = reader.u32();
  const hasRuns = (cookie & 0xffff) === COOKIE_WITH_RUNS;
  if (!hasRuns && cookie !== COOKIE) throw new Malformed();
  const count = hasRuns ? (cookie >>> 16) + 1 : reader.u32();
  const runFlags = reader.take(hasRuns ? Math.ceil(count / 8) : 0);
  const containers = reader.several(count, () => ({ base: reader.u16() * 2 ** 16, size: reader.u16() + 1 }));
  if (!hasRuns || count >= FEWEST_WITH_OFFSETS) reader.take(4 * count);
  for (const [index, { base, size }] of containers.entries()) {
    const isRuns = (((runFlags[index >> 3] ?? 0) >> (index & 7)) & 1) === 1;
    readContainer(reader, isRuns, size, (first, length) => sink(base + first, length));
  }
}

/** Ascending values by their upper part, as lists of their lower parts. */
export function byUpperPart<Value>(
  values: readonly Value[],
  split: (value: Value) => readonly [upper: number, lower: number],
): [upper: number, lowers: number[]][] {
  const groups: [number, number[]][] = [];
  for (const value of values) {
    const [upper, lower] = split(value);
    const last = groups.at(-1);
    if (last?.[0] === upper) last[1].push(lower);
    else groups.push([upper, [lower]]);
  }
  return groups;
}

function containerOf(members: readonly number[]): ArrayBufferView {
  if (members.length <= LARGEST_ARRAY) return Uint16Array.from(members);
  const bits = new Uint8Array(BITSET_BYTES);
  for (const member of members) bits[member >> 3] = (bits[member >> 3] ?? 0) | (1 << (member & 7));
  return bits;
}

/** The members ascend. */
export function writeRoaring(members: readonly number[]): ArrayBufferView[] {
  const groups = byUpperPart(members, (member) => [member >>> 16, member & 0xffff]);
  const containers = groups.map(([, lowers]) => containerOf(lowers));
  let end = 8 + 8 * groups.length;
  return [
    Uint32Array.of(COOKIE, groups.length),
    Uint16Array.from(groups.flatMap(([upper, lowers]) => [upper, lowers.length - 1])),
    Uint32Array.from(containers, ({ byteLength }) => (end += byteLength) - byteLength),
    ...containers,
  ];
}
