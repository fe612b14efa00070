import type { Lease } from '@thetis/contracts';
import type { Timing } from '../timing';

const nameOf = ({ id, attempt }: Lease): string => `${id}-${attempt}`;

/**
 * How long each lease has gone without a holder. It is kept in memory: holding one writes nothing, and after a restart
 * every runner has a whole term to report.
 */
export class Leases {
  private readonly holders = new Set<{ readonly name: string }>();
  private unheldMs = new Map<string, number>();
  private checkedAt = performance.now();

  constructor(private readonly timing: Timing) {}

  async hold<Result>(lease: Lease, during: () => Promise<Result>): Promise<Result> {
    const holder = { name: nameOf(lease) };
    this.holders.add(holder);
    try {
      return await during();
    } finally {
      this.holders.delete(holder);
      this.unheldMs.delete(holder.name);
    }
  }

  /** Is given all current leases, at least once a tick. */
  expired(leases: readonly Lease[]): Lease[] {
    const now = performance.now();
    // While this process stood still, nobody could have reported to it.
    const elapsed = Math.min(now - this.checkedAt, 2 * this.timing.tickMs);
    this.checkedAt = now;
    const held = new Set([...this.holders].map(({ name }) => name));
    const unheld = leases.map(nameOf).filter((name) => !held.has(name));
    this.unheldMs = new Map(unheld.map((name) => [name, (this.unheldMs.get(name) ?? -elapsed) + elapsed]));
    return leases.filter((lease) => (this.unheldMs.get(nameOf(lease)) ?? 0) >= this.timing.leaseMs);
  }
}
