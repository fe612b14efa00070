import { formatInstant } from '@thetis/types';
import { ThetisError, unsupported } from '@thetis/errors';
import type { AsyncView, RefreshSchedule } from '@thetis/schema';
import type { IntervalUnit, RefreshTriggerNode } from '@thetis/sql-parser';

const UNIT_MS: Readonly<Record<RefreshSchedule['unit'], number>> = {
  second: 1000,
  minute: 60_000,
  hour: 3_600_000,
  day: 86_400_000,
  week: 604_800_000,
};

const LONGEST_DAYS = 3660;

const isScheduleUnit = (unit: IntervalUnit): unit is RefreshSchedule['unit'] => unit in UNIT_MS;

export function scheduleOf(trigger: RefreshTriggerNode, timeZone: string, now: number): RefreshSchedule | undefined {
  if (trigger.kind === 'manual') return undefined;
  if (trigger.kind === 'commit') throw unsupported('REFRESH ON COMMIT');
  const { every, unit, starts } = trigger;
  if (!isScheduleUnit(unit)) {
    const message = `A schedule counts in SECOND, MINUTE, HOUR, DAY or WEEK, not in ${unit.toUpperCase()}`;
    throw new ThetisError('invalid-argument', message);
  }
  if (every < 1 || every * UNIT_MS[unit] > LONGEST_DAYS * UNIT_MS.day) {
    throw new ThetisError('invalid-argument', `A schedule's interval must be from 1 second to ${LONGEST_DAYS} days`);
  }
  const schedule = { every, unit, starts, firstAt: starts === undefined ? now : instantOf(starts, timeZone) };
  return { ...schedule, firstAt: turnAfter(schedule, now) };
}

/** The schedule's first moment after `time`. */
export function turnAfter({ every, unit, firstAt }: RefreshSchedule, time: number): number {
  const interval = every * UNIT_MS[unit];
  return time < firstAt ? firstAt : firstAt + (Math.floor((time - firstAt) / interval) + 1) * interval;
}

/** When the view is next to be refreshed, if ever. It is in the past if a turn was missed. */
export function dueAt({ schedule, paused, lastRefresh }: AsyncView): number | undefined {
  return schedule && !paused ? turnAfter(schedule, lastRefresh?.startedAt ?? -Infinity) : undefined;
}

function instantOf(text: string, timeZone: string): number {
  const asUtc = (clock: string): number => Date.parse(`${clock.replace(' ', 'T')}Z`);
  const wanted = /^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d$/.test(text) ? asUtc(text) : NaN;
  let instant = wanted;
  // The zone's offset may be another at the first guess than at the answer.
  for (let round = 0; round < 2 && !Number.isNaN(instant); round++)
    instant += wanted - asUtc(formatInstant(instant, timeZone));
  if (!Number.isNaN(instant) && formatInstant(instant, timeZone) === text) return instant;
  const message = `STARTS '${text.slice(0, 60)}' is no time of the form 'yyyy-MM-dd HH:mm:ss' in the zone ${timeZone}`;
  throw new ThetisError('invalid-argument', message);
}
