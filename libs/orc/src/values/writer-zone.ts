import { fixedOffsetSeconds, icuZoneName, zoneOffsetAt } from '@thetis/types';
import { Fault } from '../faults';

/** Three days, within which no zone's clocks change twice. */
const SPAN_SECONDS = 2 ** 18;
const MOST_SPANS = 1 << 16;
const YEAR_1900 = -2_208_988_800;
/** January and July of a year in which every zone has its present rules. */
const SEASONS = [Date.UTC(2036, 0, 1), Date.UTC(2036, 6, 1)];
/** Later than the engine's last year, and earlier than `Date`'s. */
const LAST_SECOND = 2 ** 38;

interface Span {
  readonly before: number;
  readonly change: number;
  readonly after: number;
}

/** The offsets of the zone in which a stripe was written. Asking ICU takes microseconds, so answers are kept. */
export class WriterZone {
  private readonly spans = new Map<number, Span>();
  private readonly fixed: number | undefined;
  private readonly before1900: number | undefined;

  /** Java's old `TimeZone` knows no local mean time: before 1900 it takes the zone's present standard offset. */
  constructor(
    private readonly name: string,
    isJava: boolean,
  ) {
    this.fixed = fixedOffsetSeconds(name.replace(/^(GMT|UTC)(?=[+-])/, ''));
    if (this.fixed !== undefined) return;
    if (!icuZoneName(name)) throw new Fault(`its writer's time zone '${name.slice(0, 64)}' is unknown`, 'unsupported');
    if (isJava) this.before1900 = Math.min(...SEASONS.map((season) => zoneOffsetAt(name, season)));
  }

  /** Seconds east of UTC, at a second since 1970. */
  offsetAt(second: number): number {
    if (this.fixed !== undefined) return this.fixed;
    if (second < YEAR_1900 && this.before1900 !== undefined) return this.before1900;
    const index = Math.floor(Math.max(-LAST_SECOND, Math.min(second, LAST_SECOND)) / SPAN_SECONDS) | 0;
    const span = this.spans.get(index) ?? this.learn(index);
    return second < span.change ? span.before : span.after;
  }

  private learn(index: number): Span {
    const ask = (second: number): number => zoneOffsetAt(this.name, second * 1000);
    let [early, change] = [index * SPAN_SECONDS, (index + 1) * SPAN_SECONDS];
    const before = this.spans.get(index - 1)?.after ?? ask(early);
    const after = this.spans.get(index + 1)?.before ?? ask(change);
    while (before !== after && change - early > 1) {
      const middle = (early + change) / 2;
      if (ask(middle) === before) early = middle;
      else change = middle;
    }
    if (this.spans.size >= MOST_SPANS) this.spans.clear();
    const span = { before, change, after };
    this.spans.set(index, span);
    return span;
  }
}

const MOST_ZONES = 8;
const zones = new Map<string, WriterZone>();

/** A table's stripes mostly share one, with what it has learnt. */
export function writerZone(name: string, isJava: boolean): WriterZone {
  const key = `${Number(isJava)}${name}`;
  const zone = zones.get(key) ?? new WriterZone(name, isJava);
  if (zones.size >= MOST_ZONES) zones.clear();
  zones.set(key, zone);
  return zone;
}
