import { Fault } from '../faults';
import type { ByteStream } from '../streams/byte-stream';
import { TWO_32 } from '../streams/pairs';

/** Four hold 38 digits. The fifth takes what a varint or a multiplication carries beyond them. */
const LIMBS = 5;
const LONGEST_VARINT_BITS = 140;
/** A limb times this, with a carry, is exact in a double. */
const DIGITS_AT_ONCE = 6;
export const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

/** One decimal of any width, as a sign and 32-bit limbs from the lowest. It is used again for each value. */
export class WideDecimal {
  readonly limbs = new Uint32Array(LIMBS);
  private readonly limit: Uint32Array;
  private isNegative = false;

  constructor(private readonly precision: number) {
    const limit = 10n ** BigInt(precision);
    this.limit = Uint32Array.from(this.limbs, (_, limb) => Number(BigInt.asUintN(32, limit >> BigInt(32 * limb))));
  }

  /** Reads a varint of the stream's window, multiplies it by 10^`shift`, and leaves it in `limbs` as two's complement. */
  read(stream: ByteStream, shift: number): void {
    this.readMagnitude(stream);
    for (let left = shift; left > 0; left -= DIGITS_AT_ONCE)
      this.multiplyAdd(POWERS_OF_TEN[Math.min(left, DIGITS_AT_ONCE)] ?? 1, 0);
    if (shift < 0) this.roundOff(-shift);
    const { limbs, limit } = this;
    let top = LIMBS - 1;
    while (top > 0 && limbs[top] === limit[top]) top--;
    if ((limbs[top] ?? 0) >= (limit[top] ?? 0)) throw this.tooLong();
    if (!this.isNegative) return;
    for (let limb = 0, carry = 1; limb < LIMBS; limb++) {
      limbs[limb] = ~(limbs[limb] ?? 0) + carry;
      if (limbs[limb] !== 0) carry = 0;
    }
  }

  private readMagnitude(stream: ByteStream): void {
    const { limbs } = this;
    let byte = stream.byte();
    this.isNegative = (byte & 1) === 1;
    limbs[0] = (byte & 0x7f) >> 1;
    limbs[1] = limbs[2] = limbs[3] = limbs[4] = 0;
    for (let bit = 6; byte >= 0x80; bit += 7) {
      if (bit >= LONGEST_VARINT_BITS) throw this.tooLong();
      byte = stream.byte();
      const limb = bit >> 5;
      limbs[limb] = (limbs[limb] ?? 0) | ((byte & 0x7f) << (bit & 31));
      if ((bit & 31) > 25) limbs[limb + 1] = (byte & 0x7f) >> (32 - (bit & 31));
    }
    // Zigzag stores a negative number's size less one.
    if (this.isNegative) this.multiplyAdd(1, 1);
  }

  private multiplyAdd(factor: number, addend: number): void {
    const { limbs } = this;
    let carry = addend;
    for (let limb = 0; limb < LIMBS; limb++) {
      const product = (limbs[limb] ?? 0) * factor + carry;
      carry = Math.floor(product / TWO_32);
      limbs[limb] = product - carry * TWO_32;
    }
    if (carry > 0) throw this.tooLong();
  }

  /** Half away from zero, as Hive does. Only Hive 0.11's values have more digits than their column. */
  private roundOff(digits: number): void {
    const { limbs } = this;
    let rest = 0;
    for (let left = digits; left > 0; left--) {
      rest = 0;
      for (let limb = LIMBS - 1; limb >= 0; limb--) {
        const dividend = rest * TWO_32 + (limbs[limb] ?? 0);
        limbs[limb] = Math.floor(dividend / 10);
        rest = dividend % 10;
      }
    }
    if (rest >= 5) this.multiplyAdd(1, 1);
  }

  private tooLong(): Fault {
    return new Fault(`a decimal has more than ${this.precision} digits`, 'out-of-range');
  }
}
