import type { Dispatcher } from './dispatcher';

export class InProcessDispatcher implements Dispatcher {
  private readonly events = new EventTarget();

  /** Runners in the process that has the records miss no wake-up, so they never poll. */
  constructor(readonly pollMs = Infinity) {}

  wake(kind: string): void {
    this.events.dispatchEvent(new Event(kind));
  }

  listen(kind: string, onWake: () => void, signal: AbortSignal): void {
    this.events.addEventListener(kind, onWake, { signal });
  }

  close(): Promise<void> {
    return Promise.resolve();
  }
}
