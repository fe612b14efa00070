/** Wakes one sleeper. A ring while nobody sleeps ends the next sleep at once, so none is missed. */
export class Bell {
  private rung = false;
  private wake: (() => void) | undefined;

  readonly ring = (): void => {
    this.rung = true;
    this.wake?.();
  };

  /** Ends at a ring, at an abort, or after `ms`, which may be infinite. */
  async sleep(ms: number, signal: AbortSignal): Promise<void> {
    if (!this.rung && !signal.aborted) {
      const timer = Number.isFinite(ms) ? setTimeout(this.ring, ms) : undefined;
      signal.addEventListener('abort', this.ring);
      await new Promise<void>((resolve) => (this.wake = resolve));
      signal.removeEventListener('abort', this.ring);
      clearTimeout(timer);
    }
    this.rung = false;
  }
}

/** Ends early, and quietly, at an abort. */
export const pause = (ms: number, signal: AbortSignal): Promise<void> => new Bell().sleep(ms, signal);
