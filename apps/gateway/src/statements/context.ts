import type { CallContext } from '@thetis/contracts';
import type { Session } from '../sessions/session';
import type { Variables } from '../variables/variables';
import type { Services } from './services';
import type { TimeLimit } from './time-limit';

/** The gateway's own timer is to fire first, since its error names the variable. */
const DEADLINE_GRACE_MS = 2000;

export const deadlineOf = ({ milliseconds }: TimeLimit): number => Date.now() + milliseconds + DEADLINE_GRACE_MS;

/** All that a statement's handler can reach. */
export interface StatementContext extends Readonly<Services> {
  /** The text into which the statement's offsets point. */
  readonly sql: string;
  /** The statement's own part of `sql`. */
  readonly text: string;
  readonly session: Session;
  /** The session's, with the statement's SET_VAR hints over them. */
  readonly variables: Variables;
  readonly call: CallContext;
  /** Nobody is there to send REFRESH, so no external table is taken from the cache. */
  readonly readsAfresh?: true;
}
