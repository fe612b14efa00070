/** What a writer changes: one table, or, with no table, a database and all that is in it. */
export interface WriteScope {
  readonly database: string;
  readonly table?: string;
}

interface Ticket {
  readonly scope: WriteScope;
  /** The earlier tickets that it still waits for. */
  blockers: number;
  readonly admit: () => void;
}

function overlap(a: WriteScope, b: WriteScope): boolean {
  return a.database === b.database && (a.table === undefined || b.table === undefined || a.table === b.table);
}

/** Runs writers whose scopes overlap one at a time, in the order they came, so that the engine never sees a conflict. */
export class WriteQueue {
  private readonly tickets: Ticket[] = [];

  /** The signal only ends the wait. */
  async run<Result>(scope: WriteScope, signal: AbortSignal, work: () => Promise<Result>): Promise<Result> {
    signal.throwIfAborted();
    let admit = (): void => undefined;
    const admitted = new Promise<void>((resolve) => (admit = resolve));
    const ticket = { scope, admit, blockers: this.tickets.filter((other) => overlap(other.scope, scope)).length };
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
      if (overlap(later.scope, ticket.scope) && --later.blockers === 0) later.admit();
    }
  }
}
