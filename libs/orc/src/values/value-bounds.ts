import type { ChunkStatistics } from '@thetis/formats';

const [LEAST, MOST] = [-(2 ** 31), 2 ** 31 - 1];

/** The least and greatest of a chunk's integers, by which DuckDB skips row groups and picks joins. */
export class ValueBounds {
  /** Two pairs. Of 32-bit values, only the high halves are used. */
  private readonly ends = new Int32Array(4);
  private width = 0;

  constructor() {
    this.take();
  }

  seeWords(words: Int32Array): void {
    const { ends } = this;
    let min = ends[1] ?? 0;
    let max = ends[3] ?? 0;
    for (let at = 0; at < words.length; at++) {
      const word = words[at] ?? 0;
      if (word < min) min = word;
      if (word > max) max = word;
    }
    ends[1] = min;
    ends[3] = max;
    this.width = 1;
  }

  seePairs(pairs: Int32Array): void {
    const { ends } = this;
    // With its top bit flipped, a low half compares as a signed number.
    let minLow = (ends[0] ?? 0) ^ LEAST;
    let minHigh = ends[1] ?? 0;
    let maxLow = (ends[2] ?? 0) ^ LEAST;
    let maxHigh = ends[3] ?? 0;
    for (let at = 0; at < pairs.length; at += 2) {
      const low = (pairs[at] ?? 0) ^ LEAST;
      const high = pairs[at + 1] ?? 0;
      if (high < minHigh || (high === minHigh && low < minLow)) {
        minLow = low;
        minHigh = high;
      }
      if (high > maxHigh || (high === maxHigh && low > maxLow)) {
        maxLow = low;
        maxHigh = high;
      }
    }
    ends.set([minLow ^ LEAST, minHigh, maxLow ^ LEAST, maxHigh]);
    this.width = 2;
  }

  /** Of all that was seen since the last call. */
  take(): ChunkStatistics {
    const { ends, width } = this;
    const bytesBefore = (end: number): Uint8Array => new Uint8Array(ends.slice(end - width, end).buffer);
    const statistics = width === 0 ? {} : { min: bytesBefore(2), max: bytesBefore(4) };
    ends.set([-1, MOST, 0, LEAST]);
    this.width = 0;
    return statistics;
  }
}
