/** What a writer needs. Any number may hold a `shared` key at once, unless one holds it as `exclusive`. */
export interface Locks {
  readonly shared: readonly string[];
  readonly exclusive: readonly string[];
}

interface Ticket {
  readonly locks: Locks;
  /** The earlier tickets that it still waits for. */
  blockers: number;
  readonly admit: () => void;
}

function overlap(a: Locks, b: Locks): boolean {
  const excludes = (one: Locks, other: Locks): boolean =>
    one.exclusive.some((key) => other.exclusive.includes(key) || other.shared.includes(key));
  return excludes(a, b) || excludes(b, a);
}

/**
 * Runs writers whose locks overlap one at a time, in the order they came, so that the engine never sees a conflict.
 * A writer asks for all its locks at once, so none can deadlock.
 */
export class WriteQueue {
  private readonly tickets: Ticket[] = [];

  /** The signal only ends the wait. */
  async run<Result>(locks: Locks, signal: AbortSignal, work: () => Promise<Result>): Promise<Result> {
    signal.throwIfAborted();
    let admit = (): void => undefined;
    const admitted = new Promise<void>((resolve) => (admit = resolve));
    const ticket = { locks, admit, blockers: this.tickets.filter((other) => overlap(other.locks, locks)).length };
    this.tickets.push(ticket);
    signal.addEventListener('abort', admit);
    try {
      if (ticket.blockers > 0) await admitted;
      signal.throwIfAborted();
      return await work();
    } finally {
      signal.removeEventListener('abort', admit);
      this.leave(ticket);
    }
  }

  private leave(ticket: Ticket): void {
    const place = this.tickets.indexOf(ticket);
    this.tickets.splice(place, 1);
    for (const later of this.tickets.slice(place)) {
      if (overlap(later.locks, ticket.locks) && --later.blockers === 0) later.admit();
    }
  }
}
