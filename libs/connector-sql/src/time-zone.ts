import type { Literal } from '@thetis/query-tree';
import { fixedOffsetSeconds, zoneOffsetAt } from '@thetis/types';
import type { Test } from './condition';

export const SECONDS_PER_DAY = 86_400;

/** Gives the zone's offset at an instant, both in seconds. It is cheap enough to call for each value of a scan. */
export function zoneOffsets(zone: string): (epochSeconds: number) => number {
  const fixed = fixedOffsetSeconds(zone);
  if (fixed !== undefined) return () => fixed;

  const lookUp = (seconds: number): number => zoneOffsetAt(zone, seconds * 1000);
  const atMidnight = new Map<number, number>();
  const atStartOf = (day: number): number => {
    let offset = atMidnight.get(day);
    if (offset === undefined) atMidnight.set(day, (offset = lookUp(day * SECONDS_PER_DAY)));
    return offset;
  };
  return (seconds) => {
    const day = Math.floor(seconds / SECONDS_PER_DAY);
    const offset = atStartOf(day);
    return offset === atStartOf(day + 1) ? offset : lookUp(seconds);
  };
}

/** Moves a datetime by `shift(its seconds since 1970)` seconds. The result must stay within the years 0 to 9999. */
export function shiftLiteral(datetime: Literal, shift: (seconds: number) => number): Literal {
  const [clock = '', fraction] = (datetime.value ?? '').split('.');
  const seconds = Date.parse(`${clock.replace(' ', 'T')}Z`) / 1000;
  const moved = new Date((seconds + shift(seconds)) * 1000).toISOString().slice(0, clock.length).replace('T', ' ');
  return { ...datetime, value: fraction === undefined ? moved : `${moved}.${fraction}` };
}

/** The closed range that holds every datetime that passes the test. */
export function boundsOf({ operator, values }: Test): { low?: Literal; high?: Literal } {
  const sorted = values.toSorted((a, b) => ((a.value ?? '') < (b.value ?? '') ? -1 : 1));
  return {
    low: ['=', 'IN', '>', '>='].includes(operator) ? sorted[0] : undefined,
    high: ['=', 'IN', '<', '<='].includes(operator) ? sorted.at(-1) : undefined,
  };
}
