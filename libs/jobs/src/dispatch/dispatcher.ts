/** Wakes the runners of a kind. It holds nothing that matters: a wake-up may be lost or repeated, and no call waits. */
export interface Dispatcher {
  /** How long a runner may go without looking for work by itself. */
  readonly pollMs: number;
  /** `name` is the same when a wake-up is repeated. */
  wake(kind: string, name: string): void;
  /** Until the signal is aborted. */
  listen(kind: string, onWake: () => void, signal: AbortSignal): void;
  close(): Promise<void>;
}

/** For runners that no wake-up can reach. */
export const UNWOKEN_POLL_MS = 500;
