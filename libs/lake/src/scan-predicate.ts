import type { ScanRequest } from '@thetis/connector-api';
import { fixedOffsetSeconds, zoneOffsetAt } from '@thetis/types';
import { combined, filterPredicate } from './filter-predicate';
import type { Bound, Predicate, Test, Value } from './predicate';

const HOUR_SECONDS = 3600;
const DAY_SECONDS = 24 * HOUR_SECONDS;

const moved = (value: Value, seconds: number): Value =>
  typeof value === 'bigint' ? value - BigInt(seconds) * 1_000_000n : value;

/**
 * A clock may show one time twice, so a bound takes the nearby offset that lets most through. The engine has zone rules
 * of its own, which may be of another edition: that is an hour after 1970, and less than a day before.
 */
function looseBound(bound: Bound | undefined, zone: string, side: 1 | -1): Bound | undefined {
  if (typeof bound?.value !== 'bigint') return undefined;
  const clock = Number(bound.value / 1000n);
  const offsets = [-2, -1, 0, 1, 2].map((days) => side * zoneOffsetAt(zone, clock + days * DAY_SECONDS * 1000));
  const doubt = clock < 0 ? DAY_SECONDS : HOUR_SECONDS;
  return { value: moved(bound.value, side * (Math.max(...offsets) + doubt)), inclusive: true };
}

function inUtc(test: Test, zone: string): Predicate {
  const { column } = test;
  const offset = fixedOffsetSeconds(zone);
  const bound = (own: Bound | undefined, side: 1 | -1): Bound | undefined =>
    offset === undefined ? looseBound(own, zone, side) : own && { ...own, value: moved(own.value, offset) };
  const range = (low?: Bound, high?: Bound): Test => ({
    kind: 'range',
    column,
    low: bound(low, 1),
    high: bound(high, -1),
  });
  if (test.kind === 'range') return range(test.low, test.high);
  if (!('values' in test)) return test;
  if (offset !== undefined) return { ...test, values: test.values.map((value) => moved(value, offset)) };
  if (test.kind === 'not-in') return { kind: 'not-null', column };
  return combined(
    'or',
    test.values.map((value) => range({ value, inclusive: true }, { value, inclusive: true })),
  );
}

/** What a scan's pushed filters ask of the stored values. The datetime columns that hold instants are tested in UTC. */
export function predicateOf(
  { pushed, timeZone }: Pick<ScanRequest, 'pushed' | 'timeZone'>,
  isInstant: (column: string) => boolean,
): Predicate {
  const stored = (predicate: Predicate): Predicate => {
    if ('operands' in predicate) return combined(predicate.kind, predicate.operands.map(stored));
    return isInstant(predicate.column) ? inUtc(predicate, timeZone) : predicate;
  };
  return combined(
    'and',
    pushed.filters.map((filter) => stored(filterPredicate(filter))),
  );
}
