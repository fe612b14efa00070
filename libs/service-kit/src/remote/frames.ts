import { finished, type Readable, Transform, type Writable } from 'node:stream';
import { deserialize, serialize } from 'node:v8';
import { ThetisError } from '@thetis/errors';

/** A frame is one byte for its kind, its payload's length in four little-endian bytes, and the payload. */
const HEADER_BYTES = 5;
const MAX_PAYLOAD_BYTES = 2 ** 30;
const BYTES = 1;
const VALUE = 2;

/** More than a socket's own mark, so that small frames leave together. */
const WRITE_AHEAD_BYTES = 1 << 20;
/** How far a stream's reader runs ahead of its consumer. */
const READ_AHEAD = { writableHighWaterMark: 1 << 20, readableHighWaterMark: 4 };

function withinStack<Result>(convert: () => Result): Result {
  try {
    return convert();
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new ThetisError('limit-exceeded', 'The statement is nested too deeply to pass between services');
  }
}

/** A structured clone, since JSON would lose `undefined`, NaN, bigints, and the parts that a plan shares. */
export const encode = (value: unknown): Buffer => withinStack(() => serialize(value));

export const decode = (bytes: Uint8Array): unknown => withinStack<unknown>(() => deserialize(bytes));

/** Bytes go as they are, without a copy. Returns false if the writer should wait for `drain`. */
export function writeFrame(target: Writable, value: unknown): boolean {
  const payload = value instanceof Uint8Array ? value : encode(value);
  if (payload.length > MAX_PAYLOAD_BYTES) {
    throw new ThetisError('limit-exceeded', 'A message between services may hold at most 1 GB');
  }
  const header = Buffer.allocUnsafe(HEADER_BYTES);
  header.writeUInt8(payload === value ? BYTES : VALUE);
  header.writeUInt32LE(payload.length, 1);
  target.cork();
  target.write(header);
  const hasRoom = target.write(payload);
  target.uncork();
  return hasRoom || target.writableLength < WRITE_AHEAD_BYTES;
}

/** Puts frames together from pieces of any size, with one copy. The receiver owns what it gets. */
export class FrameReader {
  private readonly header = Buffer.alloc(HEADER_BYTES);
  private target = this.header;
  private filled = 0;

  constructor(private readonly onValue: (value: unknown) => void) {}

  push(piece: Buffer): void {
    let at = 0;
    while (at < piece.length || this.filled === this.target.length) {
      const copied = piece.copy(this.target, this.filled, at);
      at += copied;
      this.filled += copied;
      if (this.filled === this.target.length) this.advance();
    }
  }

  private advance(): void {
    const { header, target } = this;
    const kind = header.readUInt8();
    this.filled = 0;
    if (target === header) {
      const length = header.readUInt32LE(1);
      if ((kind !== BYTES && kind !== VALUE) || length > MAX_PAYLOAD_BYTES) throw new Error('a frame is malformed');
      this.target = Buffer.allocUnsafe(length);
    } else {
      this.target = header;
      this.onValue(kind === BYTES ? target : decode(target));
    }
  }
}

/** The frames of a stream, none of which is null. Giving up on them leaves the source open. */
export function framesOf<Frame extends object>(source: Readable): AsyncIterator<Frame, undefined> {
  const reader = new FrameReader((value) => frames.push(value));
  const frames: Transform = new Transform({
    ...READ_AHEAD,
    readableObjectMode: true,
    transform(piece: Buffer, _encoding, done): void {
      try {
        reader.push(piece);
      } catch (error) {
        return done(error as Error);
      }
      done();
    },
  });
  // The iterator throws the error, also if it is first read later.
  frames.on('error', () => undefined);
  finished(source, (error) => error && frames.destroy(error));
  return source.pipe(frames)[Symbol.asyncIterator]() as AsyncIterator<Frame, undefined>;
}
