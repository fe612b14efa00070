import { eachUntilAborted, untilAborted } from '@thetis/errors';
import { freeEarly } from '@thetis/formats';
import type { LakeObject } from '@thetis/lake';
import type { ByteRange } from '@thetis/storage';
import { batches, type CacheFile } from './cache-file';
import { digestOf } from './cache-folder';
import type { Holdings } from './holdings';
import type { CachedObject, Memo } from './lease';
import { BLOCK_BYTES, blocksOf, bridged, diskBytesOf, lengthOf, type Ranges, without } from './ranges';
import type { RemoteObject } from './remote-object';
import type { Shared } from './shared';

type Maker = () => AsyncIterable<Uint8Array>;

/** What the cache already has of the object is given out only once the storage has let this reader in. */
export class LeasedObject implements CachedObject {
  readonly location: string;
  readonly size: number;
  private temporary?: CacheFile;
  private readonly derived = new Map<string, Promise<string>>();
  private readonly memos = new Map<Memo<object>, Promise<object>>();

  constructor(
    private readonly shared: Shared,
    private readonly holdings: Holdings,
    private readonly remote: RemoteObject,
    object: LakeObject,
    /** None if nothing of the object is to be kept. */
    private readonly key: string | undefined,
  ) {
    ({ location: this.location, size: this.size } = object);
  }

  async hold(ranges: Ranges): Promise<string> {
    // With nothing to hold there would be no file.
    const wanted = blocksOf(lengthOf(ranges) > 0 ? ranges : [{ start: 0, end: 1 }], this.size);
    if (wanted.length === 0) return this.derive('empty', () => this.fetch());
    return (await this.holdings.during(() => this.fileWith(wanted))).path;
  }

  cost(ranges: Ranges): number {
    const file = this.key === undefined ? undefined : this.shared.kept.find(this.key);
    const missing = without(blocksOf(ranges, this.size), file?.held ?? []);
    return diskBytesOf(bridged(missing)) + (file?.pins ? 0 : (file?.bytes ?? BLOCK_BYTES));
  }

  async read({ start, end }: ByteRange): Promise<Buffer> {
    const range = { start, end: Math.min(end, this.size) };
    if (range.start >= range.end) return Buffer.alloc(0);
    return this.holdings.during(async () => (await this.fileWith(blocksOf([range], this.size))).read(range));
  }

  fetch(range?: ByteRange): AsyncIterable<Uint8Array> {
    return this.remote.fetch(range);
  }

  derive(name: string, make: Maker): Promise<string> {
    const path = this.derived.get(name) ?? this.holdings.during(() => this.derivedFile(name, make));
    this.derived.set(name, path);
    return path;
  }

  remember<Value extends object>(memo: Memo<Value>): Promise<Value> {
    const value = this.memos.get(memo) ?? this.holdings.during(() => this.recall(memo));
    this.memos.set(memo, value);
    return value as Promise<Value>;
  }

  private async recall(memo: Memo<object>): Promise<object> {
    if (this.key === undefined) return memo.make(this, this.holdings.signal);
    const { kept, memos } = this.shared;
    const key = `${this.shared.numberOf(memo)} ${this.key}`;
    await kept.ready();
    const file = kept.find(this.key);
    if (file) this.holdings.pin(file);
    const value = memos.get(key) ?? (await memo.make(this, this.holdings.signal));
    if (!this.remote.isGranted) await this.remote.prove();
    const first = memos.get(key);
    if (!first) memos.set(key, value, { size: Math.ceil(memo.weigh(value)) + 1 });
    return first ?? value;
  }

  /** The file that is kept under the key, pinned, or a new one. */
  private async withKept<Result>(
    key: string,
    size: number,
    use: (file: CacheFile, isNew: boolean) => Promise<Result>,
  ): Promise<Result> {
    const { kept } = this.shared;
    await kept.ready();
    const found = kept.find(key);
    const file = found ?? kept.add(key, size);
    this.holdings.pin(file);
    if (found && !this.remote.isGranted) await this.remote.prove();
    return use(file, !found);
  }

  private async fileWith(wanted: Ranges): Promise<CacheFile> {
    const { signal } = this.holdings;
    const fillKept = async (file: CacheFile): Promise<CacheFile | undefined> => {
      const missing = lengthOf(without(wanted, file.held));
      if (missing === 0 || (await file.fill(wanted, this.remote, signal))) {
        this.shared.countRead(lengthOf(wanted) - missing, missing === 0);
        return file;
      }
      // Else the columns of earlier queries would keep their room for as long as the footers beside them are used.
      this.shared.kept.drop(file);
      return undefined;
    };
    const kept =
      this.key === undefined || this.temporary ? undefined : await this.withKept(this.key, this.size, fillKept);
    if (kept) return kept;
    this.shared.countRead(0, false);
    this.temporary ??= this.holdings.temporary.add(this.size);
    await this.temporary.fill(wanted, this.remote, signal);
    return this.temporary;
  }

  private async derivedFile(name: string, make: Maker): Promise<string> {
    const { kept } = this.shared;
    if (this.key === undefined) return (await this.write(this.holdings.temporary.add(0), make)).path;
    const obtain = async (file: CacheFile, isNew: boolean): Promise<CacheFile | undefined> => {
      if (isNew) {
        const writing = this.write(file, make);
        file.making = writing.catch(() => kept.drop(file));
        return writing;
      }
      if (file.making) await untilAborted(file.making, this.holdings.signal);
      // Its maker failed, was cancelled or found no room: this reader tries for itself.
      if (kept.find(file.key) !== file) return undefined;
      this.shared.countRead(file.size, true);
      return file;
    };
    for (;;) {
      const file = await this.withKept(digestOf(this.key + name), 0, obtain);
      if (file) return file.path;
    }
  }

  /** Goes on in a temporary file if the cache has no more room. */
  private async write(first: CacheFile, make: Maker): Promise<CacheFile> {
    const { signal, makers, temporary } = this.holdings;
    this.shared.countRead(0, false);
    await makers.take(signal);
    try {
      let file = first;
      for await (const chunks of batches(eachUntilAborted(make(), signal))) {
        if (!(await file.append(chunks))) {
          this.shared.kept.drop(first);
          file = temporary.add(0);
          await file.copy(first);
          await file.append(chunks);
        }
        for (const chunk of chunks) freeEarly(chunk);
      }
      file.mark({ start: 0, end: file.size });
      return file;
    } finally {
      makers.give();
    }
  }
}
