import { decimalWidth } from '@thetis/formats';
import type { DecimalType } from '@thetis/types';
import { Fault } from '../faults';
import type { ByteStream } from '../streams/byte-stream';
import type { IntegerReader } from '../streams/integer-reader';
import { TWO_32 } from '../streams/pairs';
import type { Scratch, StripeStreams } from '../stripe/stripe-streams';
import { narrow } from './numbers';
import { ValueBounds } from './value-bounds';
import { type EncodedValues, plainValues, type ValueReader } from './value-reader';
import { POWERS_OF_TEN, WideDecimal } from './wide-decimal';

const SMALL_VARINT = 4;
const LONGEST_VARINT = 21;
/** Seven bytes of a varint are exact in a double. */
const EXACT_WEIGHT = 2 ** 49;
const MOST_SHIFT = 400;

/** A varint and a scale for each value. Hive cuts off trailing zeros, so the scale may differ from the column's. */
export class DecimalValues implements ValueReader {
  readonly bounds = new ValueBounds();
  private readonly digits: ByteStream;
  private readonly scales: IntegerReader;
  private readonly scratch: Scratch;
  private readonly wide: WideDecimal;

  constructor(
    streams: StripeStreams,
    column: number,
    private readonly type: DecimalType,
  ) {
    this.digits = streams.bytes(column, 'data');
    this.scales = streams.integers(column, 'secondary', 'signed');
    this.scratch = streams.scratch;
    this.wide = new WideDecimal(type.precision);
  }

  read(count: number): EncodedValues[] {
    const { pairs, morePairs, words } = this.scratch;
    const width = decimalWidth(this.type.precision);
    this.scales.read(morePairs, count);
    const scales = narrow(morePairs, morePairs.subarray(0, count));
    this.decode(scales, width === 16 ? 0 : this.decodeSmall(scales), width === 16);
    if (width === 16) return plainValues(count, words.subarray(0, 4 * count));
    const values = width === 8 ? pairs.subarray(0, 2 * count) : narrow(pairs, words.subarray(0, count));
    if (width === 8) this.bounds.seePairs(values);
    else this.bounds.seeWords(values);
    return plainValues(count, values);
  }

  /** The usual case, into the scratch's pairs: the column's own scale, and 28 bits at most. Counts how many were so. */
  private decodeSmall(scales: Int32Array): number {
    const { digits } = this;
    const { pairs } = this.scratch;
    const { scale, precision } = this.type;
    const limit = (2 * 10 ** Math.min(precision, 9) - 1) | 0;
    digits.fill(SMALL_VARINT * scales.length);
    const { bytes, end } = digits;
    let { at } = digits;
    let index = 0;
    for (; index < scales.length && scales[index] === scale; index++) {
      let next = at;
      let byte = bytes[next++] ?? 0;
      let zigzag = byte & 0x7f;
      for (let shift = 7; byte >= 0x80 && shift < 7 * SMALL_VARINT; shift += 7) {
        byte = bytes[next++] ?? 0;
        zigzag |= (byte & 0x7f) << shift;
      }
      if (byte >= 0x80 || zigzag >= limit || next > end) break;
      const sign = (zigzag << 31) >> 31;
      pairs[2 * index] = (zigzag >> 1) ^ sign;
      pairs[2 * index + 1] = sign;
      at = next;
    }
    digits.at = at;
    return index;
  }

  /** Into the scratch's pairs, or big-endian into its words. A double serves for a value below 2^53. */
  private decode(scales: Int32Array, from: number, isLong: boolean): void {
    const { digits, wide } = this;
    const { pairs, words } = this.scratch;
    const { scale, precision } = this.type;
    const long = new DataView(words.buffer);
    const limit = Math.min(Number(`1e${precision}`), 2 ** 53);
    let { bytes, at, end } = digits;
    for (let index = from; index < scales.length; index++) {
      if (end - at < LONGEST_VARINT) {
        digits.at = at;
        digits.fill(LONGEST_VARINT);
        ({ bytes, at, end } = digits);
      }
      const start = at;
      let byte = bytes[at++] ?? 0;
      const sign = byte & 1;
      let size = ((byte & 0x7f) >> 1) + sign;
      for (let weight = 64; byte >= 0x80 && weight < EXACT_WEIGHT / 2; weight *= 128) {
        byte = bytes[at++] ?? 0;
        size += (byte & 0x7f) * weight;
      }
      const shift = scale - (scales[index] ?? 0);
      if (shift !== 0) size = shift > 0 && shift < POWERS_OF_TEN.length ? size * (POWERS_OF_TEN[shift] ?? 1) : limit;

      let low: number, high: number, third: number, fourth: number;
      if (byte < 0x80 && size < limit && at <= end) {
        const value = sign === 0 ? size : -size;
        low = value | 0;
        high = Math.floor(value / TWO_32) | 0;
        third = fourth = high >> 31;
      } else {
        if (Math.abs(shift) > MOST_SHIFT) throw new Fault(`a decimal has the scale ${scale - shift}`);
        digits.at = start;
        wide.read(digits, shift);
        at = digits.at;
        low = (wide.limbs[0] ?? 0) | 0;
        high = (wide.limbs[1] ?? 0) | 0;
        third = (wide.limbs[2] ?? 0) | 0;
        fourth = (wide.limbs[3] ?? 0) | 0;
      }
      if (isLong) {
        long.setInt32(16 * index, fourth);
        long.setInt32(16 * index + 4, third);
        long.setInt32(16 * index + 8, high);
        long.setInt32(16 * index + 12, low);
      } else {
        pairs[2 * index] = low;
        pairs[2 * index + 1] = high;
      }
    }
    digits.at = at;
  }
}
