import type { IntervalUnit, Schedule } from '@thetis/contracts';
import { ThetisError } from '@thetis/errors';

const DAY_MS = 86_400_000;
/** A month's is its longest, which serves only for a first guess. */
const UNIT_MS: Record<IntervalUnit, number> = {
  second: 1000,
  minute: 60_000,
  hour: 3_600_000,
  day: DAY_MS,
  week: 7 * DAY_MS,
  month: 31 * DAY_MS,
};
const MAX_INTERVAL_MS = 1200 * UNIT_MS.month;

type Recurring = Extract<Schedule, { kind: 'every' }>;

export function checkSchedule(schedule: Schedule): void {
  const times = schedule.kind === 'once' ? [schedule.at] : [schedule.startAt ?? 0, schedule.endAt ?? 0];
  if (!times.every(Number.isSafeInteger)) throw new ThetisError('invalid-argument', "A schedule's time is not valid");
  if (schedule.kind === 'once') return;
  const { count, unit, startAt = -Infinity, endAt = Infinity } = schedule;
  if (!Number.isInteger(count) || count < 1 || count * UNIT_MS[unit] > MAX_INTERVAL_MS) {
    throw new ThetisError(
      'invalid-argument',
      `A schedule's interval must be a whole number from 1, and at most 100 years, not ${count} ${unit}`,
    );
  }
  if (endAt < startAt) throw new ThetisError('invalid-argument', 'A schedule cannot end before it starts');
}

/** The 31st becomes the last day of a shorter month. */
function addMonths(time: number, months: number): number {
  const date = new Date(time);
  const day = date.getUTCDate();
  date.setUTCMonth(date.getUTCMonth() + months + 1, 0);
  return date.setUTCDate(Math.min(day, date.getUTCDate()));
}

/** Each turn is counted from the origin, so neither a late run nor a short month shifts the later ones. */
function turnAt({ count, unit, utcOffsetMinutes = 0 }: Recurring, origin: number, index: number): number {
  if (unit !== 'month') return origin + index * count * UNIT_MS[unit];
  const offset = utcOffsetMinutes * UNIT_MS.minute;
  return addMonths(origin + offset, index * count) - offset;
}

/** The first turn later than `time`, of a schedule that was set at `scheduledAt`. Null if there is none. */
export function turnAfter(schedule: Schedule, scheduledAt: number, time: number): number | null {
  if (schedule.kind === 'once') return schedule.at > time ? schedule.at : null;
  const origin = schedule.startAt ?? scheduledAt;
  const passed = Math.floor((time - origin) / (schedule.count * UNIT_MS[schedule.unit]));
  let index = Math.max(passed, schedule.startAt === undefined ? 1 : 0);
  while (turnAt(schedule, origin, index) <= time) index++;
  const turn = turnAt(schedule, origin, index);
  return turn <= (schedule.endAt ?? Infinity) ? turn : null;
}

/** SQL's times are whole seconds, so a start of "now" is already a little past when it gets here. */
const START_SLACK_MS = 2000;

/** `runsNow`: the job gets a task at once, which stands for a turn that is about now. */
export function firstTurn(schedule: Schedule, now: number, runsNow: boolean): number | null {
  if (schedule.kind === 'once') return schedule.at;
  if (!runsNow) return turnAfter(schedule, now, now - START_SLACK_MS);
  const { startAt = now } = schedule;
  return turnAfter(schedule, now, startAt > now && startAt < now + START_SLACK_MS ? startAt : now);
}
