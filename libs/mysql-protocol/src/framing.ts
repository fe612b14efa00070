import { ROW_HEADER_BYTES } from '@thetis/formats';
import { ProtocolError } from './error-numbers';

/** A frame this long says that its packet goes on in the next frame, which may be empty. */
export const MAX_FRAME_BYTES = 0xffffff;
const FRAME_HEADER_BYTES = 4;

/** Bytes as they arrived, taken from the front in time that is linear in their number. */
class ByteQueue {
  length = 0;
  private chunks: Buffer[] = [];
  private head = 0;

  push(chunk: Buffer): void {
    this.chunks.push(chunk);
    this.length += chunk.length;
  }

  /** At most `count` bytes, without copying them. */
  take(count: number): Buffer[] {
    const taken: Buffer[] = [];
    for (let chunk = this.chunks[this.head]; count > 0 && chunk !== undefined; chunk = this.chunks[this.head]) {
      const part = chunk.subarray(0, count);
      if (part.length === chunk.length) this.head++;
      else this.chunks[this.head] = chunk.subarray(count);
      taken.push(part);
      count -= part.length;
      this.length -= part.length;
    }
    if (this.head * 2 >= this.chunks.length) {
      this.chunks = this.chunks.slice(this.head);
      this.head = 0;
    }
    return taken;
  }
}

export interface PacketLimit {
  readonly bytes: number;
  /** Reads past a longer packet before refusing it, so that the conversation can go on. */
  readonly skipExcess: boolean;
}

/** Turns bytes into packets and packets into bytes. Both directions share one sequence number. */
export class Framing {
  private sequence = 0;
  private readonly input = new ByteQueue();
  private parts: Buffer[] = [];
  private packetBytes = 0;
  private frame: { remaining: number; readonly last: boolean } | undefined;

  get bufferedBytes(): number {
    return this.input.length;
  }

  startCommand(): void {
    this.sequence = 0;
  }

  receive(chunk: Buffer): void {
    this.input.push(chunk);
  }

  /** The next packet's payload, once all of it has been received. */
  nextPacket(limit: PacketLimit): Buffer | undefined {
    for (;;) {
      this.frame ??= this.nextFrame();
      if (this.frame === undefined) return undefined;
      const excessive = this.packetBytes > limit.bytes;
      if (excessive && !limit.skipExcess) throw tooLarge(limit);
      for (const part of this.input.take(this.frame.remaining)) {
        this.frame.remaining -= part.length;
        if (!excessive) this.parts.push(part);
      }
      if (this.frame.remaining > 0) return undefined;
      const { last } = this.frame;
      this.frame = undefined;
      if (!last) continue;
      const { parts } = this;
      this.parts = [];
      this.packetBytes = 0;
      if (excessive) throw tooLarge(limit);
      return Buffer.concat(parts);
    }
  }

  framePacket(payload: Buffer): Buffer[] {
    const pieces: Buffer[] = [];
    for (let at = 0; at <= payload.length; at += MAX_FRAME_BYTES) {
      const body = payload.subarray(at, at + MAX_FRAME_BYTES);
      const header = Buffer.allocUnsafe(FRAME_HEADER_BYTES);
      header.writeUIntLE(body.length, 0, 3);
      header[3] = this.nextSequence();
      pieces.push(header, body);
    }
    return pieces;
  }

  /** A row's header becomes a frame's header when its fourth byte, zero for all but huge rows, is numbered in place. */
  frameRows(rows: Buffer): Buffer[] {
    const pieces: Buffer[] = [];
    let start = 0;
    for (let at = 0; at < rows.length;) {
      const length = rows.readUInt32LE(at);
      const end = at + ROW_HEADER_BYTES + length;
      if (length < MAX_FRAME_BYTES) {
        rows[at + 3] = this.nextSequence();
      } else {
        pieces.push(rows.subarray(start, at), ...this.framePacket(rows.subarray(at + ROW_HEADER_BYTES, end)));
        start = end;
      }
      at = end;
    }
    pieces.push(rows.subarray(start));
    return pieces;
  }

  private nextFrame(): typeof this.frame {
    if (this.input.length < FRAME_HEADER_BYTES) return undefined;
    const header = Buffer.concat(this.input.take(FRAME_HEADER_BYTES));
    const length = header.readUIntLE(0, 3);
    const expected = this.nextSequence();
    const actual = header.readUInt8(3);
    if (actual !== expected) {
      throw new ProtocolError('packets-out-of-order', `Got packet number ${actual} where ${expected} was due`);
    }
    this.packetBytes += length;
    return { remaining: length, last: length < MAX_FRAME_BYTES };
  }

  private nextSequence(): number {
    const { sequence } = this;
    this.sequence = (sequence + 1) & 0xff;
    return sequence;
  }
}

/** Whether a read with `skipExcess` failed in such a way that the next packet can still be read. */
export const wasSkipped = (error: unknown): boolean =>
  error instanceof ProtocolError && error.code === 'packet-too-large';

function tooLarge({ bytes }: PacketLimit): ProtocolError {
  return new ProtocolError('packet-too-large', `Got a packet bigger than the limit of ${bytes} bytes`);
}
