import { ThetisError } from '@thetis/errors';
import type { Call } from './protocol';

/** Whoever set a deadline has a timer of its own, with a better message, which should fire first. */
const SLACK_MS = 1000;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Gives the function that takes the deadline away. */
export function abortAtDeadline(controller: AbortController, { contract, method, timeLeftMs }: Call): () => void {
  const delay = Math.max(timeLeftMs, 0) + SLACK_MS;
  if (delay > LONGEST_TIMER_MS) return () => undefined;
  const timer = setTimeout(() => {
    controller.abort(new ThetisError('timeout', `The call of ${contract}.${method} did not end by its deadline`));
  }, delay);
  return () => clearTimeout(timer);
}
