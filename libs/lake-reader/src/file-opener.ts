import type { Spool } from '@thetis/engine';
import type { CachedObject, CacheLease, ObjectStorage } from '@thetis/file-cache';
import type { LakeObject } from '@thetis/lake';

/** Makes a table's files local, for as long as a lease lasts. */
export interface FileOpener {
  open(object: LakeObject): CachedObject;
  /** For what is made of no file. It lasts as long. */
  readonly spool: Spool;
  readonly signal: AbortSignal;
}

/** The lease ends when the spool is removed. */
export function fileOpener(lease: CacheLease, storage: ObjectStorage, spool: Spool, signal: AbortSignal): FileOpener {
  spool.onRemove(() => lease.release());
  return { open: (object) => lease.open(storage, object), spool, signal };
}
