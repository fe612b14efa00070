import { unsupported } from '@thetis/errors';
import { type RefreshSchedule, turnAfter } from '@thetis/schema';
import type { RefreshTriggerNode } from '@thetis/sql-parser';
import { checkInterval, instantOf } from '../jobs/schedule';

export function scheduleOf(trigger: RefreshTriggerNode, timeZone: string, now: number): RefreshSchedule | undefined {
  if (trigger.kind === 'manual') return undefined;
  if (trigger.kind === 'commit') throw unsupported('REFRESH ON COMMIT');
  const { every, starts } = trigger;
  const unit = checkInterval(every, trigger.unit);
  const schedule = { every, unit, starts, firstAt: starts === undefined ? now : instantOf('STARTS', starts, timeZone) };
  return { ...schedule, firstAt: turnAfter(schedule, now) };
}
