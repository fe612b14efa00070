import { untilAborted } from '@thetis/errors';

interface Entry<Value> {
  readonly value: Promise<Value>;
  readonly expiresAt: number;
  bytes: number;
}

/** Values that are kept for a time. Callers share a load, which goes on if one of them leaves. A failure is not kept. */
export class Kept<Value> {
  bytes = 0;
  private readonly entries = new Map<string, Entry<Value>>();

  constructor(
    private readonly lifeMs: number,
    private readonly bytesOf: (value: Value) => number,
  ) {}

  get(key: string, load: () => Promise<Value>, signal: AbortSignal): Promise<Value> {
    signal.throwIfAborted();
    return untilAborted(this.find(key) ?? this.keep(key, load()), signal);
  }

  /** `load` gives a value for each of the keys that are missing, in their order. */
  getAll(
    keys: readonly string[],
    load: (missing: string[]) => Promise<Value[]>,
    signal: AbortSignal,
  ): Promise<Value[]> {
    signal.throwIfAborted();
    const found = keys.map((key) => ({ key, value: this.find(key) }));
    const missing = found.filter(({ value }) => !value).map(({ key }) => key);
    const loaded = missing.length > 0 ? load(missing) : Promise.resolve([]);
    let count = 0;
    const pick = async (index: number): Promise<Value> => (await loaded)[index] as Value;
    return untilAborted(Promise.all(found.map(({ key, value }) => value ?? this.keep(key, pick(count++)))), signal);
  }

  private find(key: string): Promise<Value> | undefined {
    const entry = this.entries.get(key);
    return entry && entry.expiresAt > performance.now() ? entry.value : undefined;
  }

  private keep(key: string, value: Promise<Value>): Promise<Value> {
    const entry = { value, expiresAt: performance.now() + this.lifeMs, bytes: 0 };
    this.bytes -= this.entries.get(key)?.bytes ?? 0;
    this.entries.set(key, entry);
    const isCurrent = (): boolean => this.entries.get(key) === entry;
    value.then(
      (loaded) => isCurrent() && (this.bytes += entry.bytes = this.bytesOf(loaded)),
      () => isCurrent() && this.entries.delete(key),
    );
    return value;
  }
}
