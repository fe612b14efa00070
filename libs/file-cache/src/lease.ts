import type { LakeObject } from '@thetis/lake';
import type { ByteRange, Storage } from '@thetis/storage';

export type ObjectStorage = Pick<Storage, 'identify' | 'read' | 'stat'>;

/** One thing that is learned from an object and kept in memory, such as its footer. Make each once, as a constant. */
export interface Memo<Value extends object> {
  make(object: CachedObject, signal: AbortSignal): Promise<Value>;
  /** About how many bytes of memory the value takes. */
  weigh(value: Value): number;
}

/** One version of an object. If that has gone from the storage, what needs its bytes fails with `table-changed`. */
export interface CachedObject {
  readonly location: string;
  readonly size: number;
  /** A local file of the object's size that has these ranges, and perhaps no others. Each call may give another file. */
  hold(ranges: readonly ByteRange[]): Promise<string>;
  /** The most that `hold` would take of the lease's room. */
  cost(ranges: readonly ByteRange[]): number;
  /** Through the cache. */
  read(range: ByteRange): Promise<Buffer>;
  /** From the storage, and not kept: the input of a derived file. */
  fetch(range?: ByteRange): AsyncIterable<Uint8Array>;
  /** A local file that is made of the object once. `name` must tell all else that decides its bytes. */
  derive(name: string, make: () => AsyncIterable<Uint8Array>): Promise<string>;
  remember<Value extends object>(memo: Memo<Value>): Promise<Value>;
}

/** One reader's use of the cache. The files that it was given stay until it is released. */
export interface CacheLease {
  /** Does no I/O. */
  open(storage: ObjectStorage, object: LakeObject): CachedObject;
  /** How many more bytes can be in use before the excess goes to the spool. */
  readonly room: number;
  /** Stops what is under way, frees the pins, and removes the temporary files. It never fails. */
  release(): Promise<void>;
}

export interface LeaseOptions {
  readonly signal: AbortSignal;
  /** With false, the cache is neither read nor filled: all goes to temporary files. */
  readonly enabled?: boolean;
}

export interface LeaseSource {
  lease(options: LeaseOptions): CacheLease;
}
