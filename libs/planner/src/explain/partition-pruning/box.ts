import type { Partition, PartitionKey } from '@thetis/schema';
import { type Axis, BOTTOM, placeOfBound, TOP } from './axis';

/** Both ends are included. */
export type Span = readonly [low: bigint, high: bigint];

/** A set of keys: a span of places for each partition column. */
export type Box = readonly Span[];

const ANYWHERE: Span = [BOTTOM, TOP];

const least = (a: bigint, b: bigint): bigint => (a < b ? a : b);
const greatest = (a: bigint, b: bigint): bigint => (a > b ? a : b);

/** The part of a box in which one column lies in a span, if there is any. */
function clip(box: Box, column: number, [low, high]: Span): Box | undefined {
  const [ownLow, ownHigh] = box[column] ?? ANYWHERE;
  const span: Span = [greatest(ownLow, low), least(ownHigh, high)];
  return span[0] <= span[1] ? box.with(column, span) : undefined;
}

/** The smallest part of a box that keeps all that lies in one of `spans`, which are in order and not empty. */
export function clipToAny(box: Box, column: number, spans: readonly Span[]): Box | undefined {
  const [ownLow, ownHigh] = box[column] ?? ANYWHERE;
  const first = spans[countWhile(spans, ([, high]) => high < ownLow)];
  const last = spans[countWhile(spans, ([low]) => low <= ownHigh) - 1];
  return first && last && clip(box, column, [first[0], last[1]]);
}

/** A binary search, since a long IN list may meet thousands of partitions. */
function countWhile(spans: readonly Span[], holds: (span: Span) => boolean): number {
  let [from, to] = [0, spans.length];
  while (from < to) {
    const middle = (from + to) >> 1;
    if (holds(spans[middle] ?? ANYWHERE)) from = middle + 1;
    else to = middle;
  }
  return from;
}

/** The smallest box around two. */
export function hull(a: Box | undefined, b: Box | undefined): Box | undefined {
  if (!a || !b) return a ?? b;
  return a.map(([low, high], column) => {
    const [otherLow, otherHigh] = b[column] ?? ANYWHERE;
    return [least(low, otherLow), greatest(high, otherHigh)];
  });
}

/** Boxes that together hold just the keys of a partition, which is not the default one. */
export function boxesOf(partition: Partition, axes: readonly Axis[]): Box[] {
  const places = (key: PartitionKey): bigint[] => axes.map((axis, column) => placeOfBound(key[column], axis));
  if (partition.kind === 'list') return partition.keys.map((key) => places(key).map((place) => [place, place]));
  const whole = axes.map(() => ANYWHERE);
  return splitAt(whole, places(partition.lower), 'from').flatMap((box) =>
    splitAt(box, places(partition.upper), 'below'),
  );
}

/** Keys compare column by column: those on one side of a bound equal it up to some column, and differ there. */
function splitAt(box: Box, bound: readonly bigint[], side: 'from' | 'below'): Box[] {
  const parts: (Box | undefined)[] = [];
  let tied: Box | undefined = box;
  for (const [column, place] of bound.entries()) {
    if (!tied) break;
    parts.push(clip(tied, column, side === 'from' ? [place + 1n, TOP] : [BOTTOM, place - 1n]));
    tied = clip(tied, column, [place, place]);
  }
  return [...parts, side === 'from' ? tied : undefined].filter((part) => part !== undefined);
}
