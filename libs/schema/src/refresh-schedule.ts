import type { AsyncView, RefreshSchedule } from './view';

export const UNIT_MS: Readonly<Record<RefreshSchedule['unit'], number>> = {
  second: 1000,
  minute: 60_000,
  hour: 3_600_000,
  day: 86_400_000,
  week: 604_800_000,
};

/** The schedule's first moment after `time`. */
export function turnAfter({ every, unit, firstAt }: RefreshSchedule, time: number): number {
  const interval = every * UNIT_MS[unit];
  return time < firstAt ? firstAt : firstAt + (Math.floor((time - firstAt) / interval) + 1) * interval;
}

export function hasMissedTurn({ schedule, lastRefresh }: AsyncView, now: number): boolean {
  return schedule !== undefined && turnAfter(schedule, lastRefresh?.startedAt ?? -Infinity) <= now;
}
