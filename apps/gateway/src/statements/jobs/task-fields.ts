import type { TaskState } from '@thetis/contracts';
import { formatInstant } from '@thetis/types';
import type { StatementContext } from '../context';

export const TASK_STATUS: Readonly<Record<TaskState, string>> = {
  pending: 'PENDING',
  running: 'RUNNING',
  succeeded: 'SUCCESS',
  failed: 'FAILED',
  cancelled: 'CANCELED',
};

export type TimeText = (at: number | undefined) => string | null;

/** In the reader's time zone. */
export function timeTextFor({ variables }: StatementContext): TimeText {
  return (at) => (at === undefined ? null : formatInstant(at, variables.text('time_zone')));
}
