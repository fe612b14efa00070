const MINUTE_MS = 60_000;
const KEPT_MINUTES = 60;

/** Reads and hits by the minute, for the last hour. */
export class HitRatios {
  private readonly minutes: { readonly minute: number; reads: number; hits: number }[] = [];

  count(isHit: boolean): void {
    const minute = Math.floor(performance.now() / MINUTE_MS);
    let tally = this.minutes[minute % KEPT_MINUTES];
    if (tally?.minute !== minute) this.minutes[minute % KEPT_MINUTES] = tally = { minute, reads: 0, hits: 0 };
    tally.reads++;
    tally.hits += Number(isHit);
  }

  /** The minute that has begun counts as one. */
  ofLast(minutes: number): number {
    const recent = this.minutes.filter(({ minute }) => minute > performance.now() / MINUTE_MS - minutes);
    const sum = (key: 'reads' | 'hits'): number => recent.reduce((total, tally) => total + tally[key], 0);
    return sum('hits') / (sum('reads') || 1);
  }
}
