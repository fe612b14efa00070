/** A counting semaphore. Waiters are served in order, and one that is aborted leaves the line. */
export class Slots {
  private readonly waiting = new Set<() => void>();

  constructor(private free: number) {}

  tryTake(): boolean {
    if (this.free === 0) return false;
    this.free--;
    return true;
  }

  async take(signal: AbortSignal): Promise<void> {
    signal.throwIfAborted();
    if (this.tryTake()) return;
    const granted = await new Promise<boolean>((resolve) => {
      const settle = (outcome: boolean): void => {
        this.waiting.delete(grant);
        signal.removeEventListener('abort', leave);
        resolve(outcome);
      };
      const grant = (): void => settle(true);
      const leave = (): void => settle(false);
      this.waiting.add(grant);
      signal.addEventListener('abort', leave);
    });
    if (!granted) signal.throwIfAborted();
  }

  give(): void {
    const [next] = this.waiting;
    if (next) next();
    else this.free++;
  }
}
