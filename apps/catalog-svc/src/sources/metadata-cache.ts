import { ThetisError, untilAborted } from '@thetis/errors';

type Key = readonly string[];

interface Entry<Value> {
  readonly key: Key;
  readonly value: Promise<Value>;
  readonly loading: AbortController;
  waiters: number;
  /** Unset while it loads. */
  expiresAt?: number;
}

/**
 * Keeps the most recently used values for a time. Callers that want the same value share its load, which stops only
 * when all of them have left. Neither a failure nor an `undefined` is kept.
 */
export class MetadataCache<Value> {
  private readonly entries = new Map<string, Entry<Value>>();

  constructor(
    private readonly lifetimeMs: number,
    private readonly capacity: number,
  ) {}

  async get(key: Key, signal: AbortSignal, load: (signal: AbortSignal) => Promise<Value>): Promise<Value> {
    signal.throwIfAborted();
    if (this.lifetimeMs === 0) return load(signal);

    const id = JSON.stringify(key);
    const known = this.entries.get(id);
    const entry = known && (known.expiresAt ?? Infinity) > performance.now() ? known : this.startLoad(id, key, load);
    this.markUsed(id, entry);
    entry.waiters++;
    try {
      return await untilAborted(entry.value, signal);
    } finally {
      if (--entry.waiters === 0 && entry.expiresAt === undefined) {
        this.remove(id, entry);
        entry.loading.abort(new ThetisError('cancelled', 'Nobody waits for this metadata any more'));
      }
    }
  }

  /**
   * Forgets every key that starts with `prefix`, in any letter case, since a metastore takes each for the same name.
   * A load under way still answers its callers, but no later one.
   */
  forget(prefix: Key): void {
    for (const [id, { key }] of this.entries) {
      if (prefix.every((part, index) => part.toLowerCase() === key[index]?.toLowerCase())) this.entries.delete(id);
    }
  }

  private startLoad(id: string, key: Key, load: (signal: AbortSignal) => Promise<Value>): Entry<Value> {
    const loading = new AbortController();
    const entry: Entry<Value> = { key, loading, waiters: 0, value: load(loading.signal) };
    entry.value.then(
      (value) => {
        entry.expiresAt = performance.now() + this.lifetimeMs;
        if (value === undefined) this.remove(id, entry);
      },
      () => this.remove(id, entry),
    );
    return entry;
  }

  /** A map iterates in the order of insertion, so its first key is the one used longest ago. */
  private markUsed(id: string, entry: Entry<Value>): void {
    this.entries.delete(id);
    this.entries.set(id, entry);
    if (this.entries.size <= this.capacity) return;
    const [oldest = id] = this.entries.keys();
    this.entries.delete(oldest);
  }

  private remove(id: string, entry: Entry<Value>): void {
    if (this.entries.get(id) === entry) this.entries.delete(id);
  }
}
