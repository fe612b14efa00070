/** Room for one value at a time, while it is rewritten. */
export class Scratch {
  private bytes: Buffer = Buffer.alloc(0);

  of(size: number): Buffer {
    if (size > this.bytes.length) this.bytes = Buffer.allocUnsafe(2 * size);
    return this.bytes;
  }
}
