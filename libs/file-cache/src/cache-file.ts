import { constants } from 'node:fs';
import { copyFile, type FileHandle, open } from 'node:fs/promises';
import { type Slots, untilAborted } from '@thetis/errors';
import type { ByteRange } from '@thetis/storage';
import { bridged, diskBytesOf, type Ranges, requestsFor, union, without } from './ranges';

const WRITE_BYTES = 1 << 20;

/** Where files lie, and what limits them. */
export interface Space {
  /** False if there is no room for that many more bytes of the file. */
  grow(file: CacheFile, bytes: number): boolean;
  /** The file holds more than it did. */
  filled(file: CacheFile): void;
  /** What to throw for a failure of the disk. */
  fault(file: CacheFile, cause: unknown): Error;
}

export interface Origin {
  readonly requests: Slots;
  fetch(range: ByteRange): AsyncIterable<Uint8Array>;
}

interface Fetch {
  readonly range: ByteRange;
  readonly done: Promise<void>;
}

/** A local file, and the ranges of it that are no holes. Its path is never used for other content. */
export class CacheFile {
  /** What it counts for in its space. */
  bytes = 0;
  pins = 0;
  /** While it is being derived. It never rejects. */
  making?: Promise<unknown>;
  /** Also what is on its way, and what a failed fetch may have written. */
  private paidFor: Ranges;
  private created?: Promise<void>;
  private readonly fetches = new Set<Fetch>();

  constructor(
    private readonly space: Space,
    readonly key: string,
    readonly path: string,
    public size: number,
    public held: Ranges = [],
  ) {
    this.paidFor = held;
    if (held.length > 0) this.created = Promise.resolve();
  }

  /**
   * False if there is no room. What another reader is fetching is waited for, and if that fails or is cancelled, it is
   * fetched from this reader's origin.
   */
  async fill(wanted: Ranges, origin: Origin, signal: AbortSignal): Promise<boolean> {
    for (let missing; (missing = without(wanted, this.held)).length > 0;) {
      const others = [...this.fetches].filter(({ range }) =>
        missing.some(({ start, end }) => start < range.end && range.start < end),
      );
      const coming = union([...this.fetches].map(({ range }) => range));
      const own = without(bridged(without(missing, coming)), union([...this.held, ...coming]));
      if (!this.space.grow(this, diskBytesOf(without(own, this.paidFor)))) return false;
      this.paidFor = union([...this.paidFor, ...own]);
      await this.fetchAll(requestsFor(own), origin, signal);
      await untilAborted(Promise.all(others.map(({ done }) => done)), signal);
    }
    return true;
  }

  /** False, with the chunks unwritten, if there is no room. For a file that is written from its start to its end. */
  async append(chunks: readonly Uint8Array[]): Promise<boolean> {
    const start = this.size;
    const end = start + chunks.reduce((sum, { length }) => sum + length, 0);
    if (!this.space.grow(this, diskBytesOf([{ start: 0, end }]) - diskBytesOf([{ start: 0, end: start }])))
      return false;
    await this.write(start, [chunks]);
    this.size = end;
    return true;
  }

  /** Takes over what was appended to another file. */
  async copy(other: CacheFile): Promise<void> {
    this.space.grow(this, diskBytesOf([{ start: 0, end: other.size }]));
    if (other.size > 0) await (this.created = this.onDisk(copyFile(other.path, this.path, constants.COPYFILE_EXCL)));
    this.size = other.size;
  }

  mark(range: ByteRange): void {
    this.held = union([...this.held, range]);
    this.space.filled(this);
  }

  /** The range is held. */
  async read({ start, end }: ByteRange): Promise<Buffer> {
    const bytes = Buffer.allocUnsafeSlow(end - start);
    const handle = await this.onDisk(open(this.path));
    try {
      for (let at = 0; at < bytes.length;) {
        const { bytesRead } = await this.onDisk(handle.read(bytes, at, bytes.length - at, start + at));
        if (bytesRead === 0) throw this.space.fault(this, new Error('a file was cut short'));
        at += bytesRead;
      }
      return bytes;
    } finally {
      await handle.close();
    }
  }

  /** Resolves only when none of the requests is under way. */
  private async fetchAll(ranges: Ranges, origin: Origin, signal: AbortSignal): Promise<void> {
    const failures: unknown[] = [];
    const fetchOne = async (range: ByteRange): Promise<void> => {
      await origin.requests.take(signal);
      try {
        if (failures.length > 0) return;
        await this.write(range.start, batches(origin.fetch(range)));
        this.mark(range);
      } catch (error) {
        failures.push(error);
      } finally {
        origin.requests.give();
      }
    };
    await Promise.all(
      ranges.map((range) => {
        const done = fetchOne(range)
          .catch((error: unknown) => void failures.push(error))
          .finally(() => this.fetches.delete(fetch));
        const fetch: Fetch = { range, done };
        this.fetches.add(fetch);
        return done;
      }),
    );
    if (failures.length > 0) throw failures[0];
  }

  private async write(
    start: number,
    parts: AsyncIterable<readonly Uint8Array[]> | [readonly Uint8Array[]],
  ): Promise<void> {
    await this.onDisk((this.created ??= this.create()));
    // Never made again: if the file has been removed, what it held would turn into holes.
    const handle = await this.onDisk(open(this.path, 'r+'));
    try {
      let at = start;
      for await (const chunks of parts) at += await this.onDisk(writeAll(handle, chunks, at));
    } finally {
      await this.onDisk(handle.close());
    }
  }

  private async create(): Promise<void> {
    const handle = await open(this.path, 'wx', 0o600);
    await handle.truncate(this.size).finally(() => handle.close());
  }

  private onDisk<Result>(work: Promise<Result>): Promise<Result> {
    return work.catch((cause: unknown) => {
      throw this.space.fault(this, cause);
    });
  }
}

/** A disk that fills takes a part, and tells why only when it is given the rest. */
async function writeAll(handle: FileHandle, chunks: readonly Uint8Array[], position: number): Promise<number> {
  const length = chunks.reduce((sum, chunk) => sum + chunk.length, 0);
  let written = length === 0 ? 0 : (await handle.writev([...chunks], position)).bytesWritten;
  while (written < length) {
    const rest = Buffer.concat(chunks).subarray(written);
    written += (await handle.write(rest, 0, rest.length, position + written)).bytesWritten;
  }
  return length;
}

/** A network delivers small chunks, and each write costs a turn of the thread pool. */
export async function* batches(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array[]> {
  let batch: Uint8Array[] = [];
  let bytes = 0;
  for await (const chunk of chunks) {
    batch.push(chunk);
    if ((bytes += chunk.length) < WRITE_BYTES) continue;
    yield batch;
    [batch, bytes] = [[], 0];
  }
  yield batch;
}
