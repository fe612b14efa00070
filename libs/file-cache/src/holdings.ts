import { setMaxListeners } from 'node:events';
import { Slots, ThetisError } from '@thetis/errors';
import type { CacheFile } from './cache-file';
import type { Shared } from './shared';
import { type Overflow, TemporaryFiles } from './temporary-files';

const DERIVED_AT_ONCE = 8;
const RELEASED = new ThetisError('cancelled', 'The reading of these files has ended');

/** The pins, temporary files and unfinished work of one lease. */
export class Holdings {
  readonly temporary: TemporaryFiles;
  readonly makers = new Slots(DERIVED_AT_ONCE);
  private readonly stop = new AbortController();
  readonly signal = this.stop.signal;
  private readonly pinned = new Set<CacheFile>();
  private readonly working = new Set<Promise<unknown>>();
  private readonly follow = (): void => this.stop.abort(this.given.reason);

  constructor(
    private readonly shared: Shared,
    overflow: Overflow,
    private readonly given: AbortSignal,
  ) {
    this.temporary = new TemporaryFiles(overflow, (bytes) => (shared.counters.temporaryBytes += bytes));
    // Each of a scan's files may wait on it.
    setMaxListeners(0, this.signal);
    if (given.aborted) this.follow();
    else given.addEventListener('abort', this.follow);
  }

  pin(file: CacheFile): void {
    if (this.pinned.has(file)) return;
    this.pinned.add(file);
    this.shared.kept.pin(file);
  }

  /** Nothing is released until `work` has ended. */
  async during<Result>(work: () => Promise<Result>): Promise<Result> {
    this.signal.throwIfAborted();
    const result = work();
    this.working.add(result);
    try {
      return await result;
    } finally {
      this.working.delete(result);
    }
  }

  async release(): Promise<void> {
    this.given.removeEventListener('abort', this.follow);
    this.stop.abort(RELEASED);
    await Promise.allSettled(this.working);
    for (const file of this.pinned) this.shared.kept.unpin(file);
    this.pinned.clear();
    await this.temporary.remove();
  }
}
