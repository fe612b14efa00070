import type { Socket } from 'node:net';
import { Framing, type PacketLimit } from './framing';

/** Output waits for more until there is this much of it, or for this long, so a small result is one system call. */
const GATHER_BYTES = 16 * 1024;
const GATHER_MS = 5;

/** Packets over a socket. Every wait ends when its signal aborts, by throwing the signal's reason. */
export class Channel {
  private readonly framing = new Framing();
  private readAheadBytes = 0;
  private gathering: NodeJS.Timeout | undefined;
  private wake: (() => void) | undefined;

  constructor(private readonly socket: Socket) {
    socket.setNoDelay(true);
    // Reading goes on while a statement runs, because only a read notices that the client has left.
    socket.on('data', (chunk: Buffer) => {
      if (socket.writableEnded) return;
      this.framing.receive(chunk);
      if (this.framing.bufferedBytes > this.readAheadBytes) socket.pause();
      this.wake?.();
    });
    socket.on('drain', () => this.wake?.());
  }

  readCommand(limit: PacketLimit, signal: AbortSignal): Promise<Buffer> {
    this.framing.startCommand();
    return this.read(limit, signal);
  }

  async read(limit: PacketLimit, signal: AbortSignal): Promise<Buffer> {
    this.flush();
    this.readAheadBytes = limit.bytes;
    for (;;) {
      signal.throwIfAborted();
      const packet = this.framing.nextPacket(limit);
      if (this.framing.bufferedBytes <= this.readAheadBytes) this.socket.resume();
      if (packet !== undefined) return packet;
      await this.activity(signal);
    }
  }

  write(payload: Buffer): void {
    this.send(this.framing.framePacket(payload));
  }

  writeRows(rows: Buffer): void {
    this.send(this.framing.frameRows(rows));
  }

  /** Waits while the client is behind with its reading. */
  async keepPace(signal: AbortSignal): Promise<void> {
    signal.throwIfAborted();
    while (this.socket.writableNeedDrain) {
      this.flush();
      await this.activity(signal);
      signal.throwIfAborted();
    }
  }

  flush(): void {
    if (this.gathering === undefined) return;
    clearTimeout(this.gathering);
    this.gathering = undefined;
    this.socket.uncork();
  }

  /** Input is still read, and dropped: closing over unread bytes would reset the connection and lose the last reply. */
  end(): void {
    this.flush();
    this.socket.end().resume();
  }

  private send(pieces: readonly Buffer[]): void {
    if (!this.socket.writable) return;
    if (this.gathering === undefined) {
      this.socket.cork();
      this.gathering = setTimeout(() => this.flush(), GATHER_MS);
    }
    for (const piece of pieces) this.socket.write(piece);
    if (this.socket.writableLength >= GATHER_BYTES) this.flush();
  }

  private activity(signal: AbortSignal): Promise<void> {
    return new Promise((resolve) => {
      const wake = (): void => {
        this.wake = undefined;
        signal.removeEventListener('abort', wake);
        resolve();
      };
      this.wake = wake;
      signal.addEventListener('abort', wake);
    });
  }
}
