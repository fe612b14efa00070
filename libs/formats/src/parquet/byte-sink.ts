/** Bytes that grow at their end. */
export class ByteSink {
  bytes: Uint8Array<ArrayBuffer> = new Uint8Array(0);
  length = 0;

  /** `usualSize` is allocated at once, and again after each `take`. */
  constructor(private readonly usualSize = 256) {}

  /** Makes room for so many more. It may replace `bytes`. */
  reserve(count: number): void {
    if (this.length + count <= this.bytes.length) return;
    const size = Math.max(this.usualSize, this.length + count, 2 * this.length);
    const grown = new Uint8Array(Buffer.allocUnsafeSlow(size).buffer);
    grown.set(this.view());
    this.bytes = grown;
  }

  byte(value: number): void {
    this.reserve(1);
    this.bytes[this.length++] = value;
  }

  /** Of a number from 0 to 2^53. */
  varint(value: number): void {
    for (; value > 0x7f; value = Math.floor(value / 128)) this.byte((value & 0x7f) | 0x80);
    this.byte(value);
  }

  /** A typed array's bytes go as they lie in memory. */
  append({ buffer, byteOffset, byteLength }: ArrayBufferView): void {
    this.reserve(byteLength);
    this.bytes.set(new Uint8Array(buffer, byteOffset, byteLength), this.length);
    this.length += byteLength;
  }

  /** Valid until the next change. */
  view(): Uint8Array<ArrayBuffer> {
    return this.bytes.subarray(0, this.length);
  }

  /** Gives the bytes away with the memory behind them, and starts afresh. */
  take(): Uint8Array<ArrayBuffer> {
    const taken = this.view();
    this.bytes = new Uint8Array(0);
    this.length = 0;
    return taken;
  }
}
