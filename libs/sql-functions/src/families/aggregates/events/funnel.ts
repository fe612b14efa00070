import { elapsed, firstWhere, meets, MICROSECONDS, type Timeline } from './timeline';

/** A chain that has matched the conditions before `step`, the latest of them at the row `last`. */
interface Chain {
  readonly timeline: Timeline;
  readonly step: number;
  readonly last: number;
  /** The first row after `last` that meets a condition, or infinity. */
  readonly next: (condition: number) => number;
}

/** Whether a chain may go on to `row`, the next that meets its next condition. */
const MODES = new Map<string, (chain: Chain, row: number) => boolean>([
  ['default', () => true],
  [
    'deduplication',
    ({ step, next }, row) => Array.from({ length: step }, (_, met) => next(met)).every((at) => at >= row),
  ],
  ['fixed', ({ last }, row) => row === last + 1],
  ['increase', ({ timeline, last }, row) => elapsed(timeline, last, row) > 0n],
]);

/** The most conditions that rows meet one after the other, within `seconds` of the first. */
export function funnelDepth(timeline: Timeline, conditions: number, seconds: bigint, mode: string): number {
  const allows = MODES.get(mode);
  if (!allows) throw new Error(`The mode of window_funnel must be one of ${[...MODES.keys()].join(', ')}`);
  const rows = [...timeline.events.keys()];
  const meeting = Array.from({ length: conditions }, (_, condition) =>
    rows.filter((row) => meets(timeline, row, condition)),
  );

  const depthFrom = (start: number): number => {
    let [step, last] = [1, start];
    const next = (condition: number): number => {
      const candidates = meeting[condition] ?? [];
      return candidates[firstWhere(0, candidates.length, (at) => (candidates[at] ?? 0) > last)] ?? Infinity;
    };
    for (let row = next(step); row < rows.length; row = next(step)) {
      if (elapsed(timeline, start, row) > seconds * MICROSECONDS || !allows({ timeline, step, last, next }, row)) break;
      [step, last] = [step + 1, row];
    }
    return step;
  };

  let deepest = 0;
  for (const start of meeting[0] ?? []) {
    deepest = Math.max(deepest, depthFrom(start));
    if (deepest === conditions) break;
  }
  return deepest;
}
