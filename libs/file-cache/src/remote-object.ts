import { buffer } from 'node:stream/consumers';
import { hasCode, type Slots, ThetisError } from '@thetis/errors';
import type { LakeObject } from '@thetis/lake';
import { ANY_VERSION, type ByteRange, type StorageIdentity, type StoredFile } from '@thetis/storage';
import type { Origin } from './cache-file';
import type { ObjectStorage } from './lease';
import type { Shared } from './shared';

/** An object in its storage, as one reader's credentials reach it. */
export class RemoteObject implements Origin {
  readonly requests: Slots;
  private readonly file: StoredFile;
  private readonly grant: string;
  private proof?: Promise<void>;

  constructor(
    private readonly shared: Shared,
    private readonly storage: ObjectStorage,
    { endpoint, credentials }: StorageIdentity,
    { location, size, version }: LakeObject,
    key: string,
    private readonly signal: AbortSignal,
  ) {
    this.requests = shared.requestsTo(endpoint);
    this.file = { location, size, version: 'stored' in version ? version.stored : ANY_VERSION };
    this.grant = key + credentials;
  }

  get isGranted(): boolean {
    return this.shared.grants.has(this.grant);
  }

  /** Throws unless the storage lets these credentials read the object. To list or to find it takes other rights. */
  prove(): Promise<void> {
    return (this.proof ??= this.readOneByte());
  }

  async *fetch(range: ByteRange = { start: 0, end: this.file.size }): AsyncGenerator<Uint8Array> {
    const { counters } = this.shared;
    counters.requests++;
    for await (const chunk of this.read(range)) {
      counters.fetchedBytes += chunk.length;
      yield chunk;
    }
  }

  private async readOneByte(): Promise<void> {
    await this.requests.take(this.signal);
    try {
      await buffer(this.read({ start: 0, end: 1 }));
    } finally {
      this.requests.give();
    }
  }

  private async *read(range: ByteRange): AsyncGenerator<Uint8Array> {
    try {
      let isFirst = true;
      for await (const chunk of this.storage.read(this.file, this.signal, range)) {
        if (isFirst) this.shared.grants.set(this.grant, true);
        isFirst = false;
        yield chunk;
      }
    } catch (error) {
      if (!hasCode(error, 'source-failed')) throw error;
      this.shared.grants.delete(this.grant);
      if (!(await this.hasChanged())) throw error;
      throw new ThetisError('table-changed', `'${this.file.location}' was changed or removed before it could be read`);
    }
  }

  private hasChanged(): Promise<boolean> {
    const { location, size, version } = this.file;
    return this.storage.stat(location, this.signal).then(
      (now) => !now || now.size < size || (version !== ANY_VERSION && now.version !== version),
      () => false,
    );
  }
}
