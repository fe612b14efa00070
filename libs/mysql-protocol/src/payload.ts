import { isUtf8 } from 'node:buffer';
import { MAX_CELL_HEADER_BYTES, writeCellLength } from '@thetis/formats';
import { ProtocolError } from './error-numbers';

export function fixedInt(value: number, width: 1 | 2 | 4): Buffer {
  const bytes = Buffer.allocUnsafe(width);
  bytes.writeUIntLE(value, 0, width);
  return bytes;
}

export function lengthEncodedInt(value: number): Buffer {
  const bytes = Buffer.allocUnsafe(MAX_CELL_HEADER_BYTES);
  return bytes.subarray(0, writeCellLength(bytes, 0, value));
}

export function lengthEncodedText(text: string): Buffer {
  const bytes = Buffer.from(text);
  return Buffer.concat([lengthEncodedInt(bytes.length), bytes]);
}

export function terminatedText(text: string): Buffer {
  return Buffer.from(`${text}\0`);
}

/** `what` starts the sentence that refuses bytes which decoding would replace. */
export function decodeText(bytes: Buffer, what: string): string {
  if (!isUtf8(bytes)) {
    throw new ProtocolError('invalid-text', `${what} is not valid UTF-8. Set the client's character set to utf8mb4`);
  }
  return bytes.toString();
}

const LENGTH_WIDTHS: Readonly<Record<number, number>> = { 0xfc: 2, 0xfd: 3, 0xfe: 8 };

/** Reads the fields of a client's packet, and throws for one that ends too soon. */
export class PayloadReader {
  private at = 0;

  constructor(private readonly payload: Buffer) {}

  get remaining(): number {
    return this.payload.length - this.at;
  }

  bytes(count: number): Buffer {
    if (count > this.remaining) {
      throw new ProtocolError('malformed-packet', 'Malformed packet: it ends in the middle of a field');
    }
    this.at += count;
    return this.payload.subarray(this.at - count, this.at);
  }

  int(width: number): number {
    return this.bytes(width).reduceRight((value, byte) => value * 256 + byte, 0);
  }

  lengthEncoded(): Buffer {
    const first = this.int(1);
    const width = LENGTH_WIDTHS[first];
    return this.bytes(width === undefined ? first : this.int(width));
  }

  /** Some clients leave the terminator off a packet's last field. */
  terminated(): Buffer {
    const end = this.payload.indexOf(0, this.at);
    return end < 0 ? this.rest() : this.bytes(end + 1 - this.at).subarray(0, -1);
  }

  rest(): Buffer {
    return this.bytes(this.remaining);
  }
}
