import { ThetisError } from '@thetis/errors';
import { ProtocolError } from './error-numbers';
import { wasSkipped } from './framing';

/** The packet that asks a client for a file. */
export const fileRequest = (name: string): Buffer => Buffer.concat([Buffer.of(0xfb), Buffer.from(name)]);

function unlessSkipped(error: unknown): void {
  if (!wasSkipped(error)) throw error;
}

/** A file that a client is sending, in packets that end with an empty one. It cannot be told to stop. */
export class LocalFile {
  private ended = false;
  private reading: Promise<unknown> = Promise.resolve();

  constructor(private readonly readPacket: () => Promise<Buffer>) {}

  async *chunks(): AsyncGenerator<Buffer> {
    try {
      for (let chunk = await this.next(); chunk; chunk = await this.next()) yield chunk;
    } catch (error) {
      // The reader is another service, which knows nothing of packets.
      throw error instanceof ProtocolError
        ? new ThetisError('invalid-data', `The file did not arrive: ${error.message}`)
        : error;
    }
  }

  /** Reads past what is left, after which the client listens again. */
  async skipRest(): Promise<void> {
    while (!this.ended) await this.next().catch(unlessSkipped);
  }

  /** Reads take turns, since a load that was stopped may have left one waiting. */
  private next(): Promise<Buffer | undefined> {
    const read = this.reading.then(async () => {
      const packet = this.ended ? undefined : await this.readPacket();
      this.ended = !packet?.length;
      return this.ended ? undefined : packet;
    });
    this.reading = read.catch(unlessSkipped);
    // A lasting fault is for the next read to report, if there is one.
    this.reading.catch(() => undefined);
    return read;
  }
}
