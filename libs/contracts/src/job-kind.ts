import type { ErrorCode } from '@thetis/errors';
import type { ZodType } from 'zod';

/** How the tasks of a kind are run. It is stored with each, so `catalog-svc` needs to know no kind. */
export interface JobPolicy {
  /** Tasks of the kind that run at one time, in all processes together. */
  readonly concurrency: number;
  /** The same for the tasks that share a key. They start in the order of their submission. */
  readonly concurrencyPerKey: number;
  /** For one attempt. 0 is no limit. */
  readonly timeoutMs: number;
  /** The errors that are worth another attempt. A lost lease always is. */
  readonly retryOn: readonly ErrorCode[];
  readonly maxAttempts: number;
  /** The wait before the second attempt. It doubles from there, up to `maxRetryDelayMs`. */
  readonly retryDelayMs: number;
  readonly maxRetryDelayMs: number;
  /** Ended tasks that are kept: of each named job, and of the kind's other tasks together. */
  readonly history: number;
}

/** What those who submit a kind of work and those who do it agree on. Payloads and results are plain JSON. */
export interface JobKind<Payload, Result = void> {
  /** Lower-case words with dashes. It is stored, so it never changes. */
  readonly name: string;
  readonly payload: ZodType<Payload>;
  /** Without it, a task has no result. */
  readonly result?: ZodType<Result>;
  readonly policy: JobPolicy;
}

/** The attempts outlast an outage of a quarter of an hour. */
const DEFAULT_POLICY: JobPolicy = {
  concurrency: 4,
  concurrencyPerKey: 1,
  timeoutMs: 0,
  retryOn: ['unavailable'],
  maxAttempts: 100,
  retryDelayMs: 250,
  maxRetryDelayMs: 10_000,
  history: 100,
};

export function defineJobKind<Payload, Result = void>({
  name,
  payload,
  result,
  ...policy
}: Omit<JobKind<Payload, Result>, 'policy'> & Partial<JobPolicy>): JobKind<Payload, Result> {
  return { name, payload, result, policy: { ...DEFAULT_POLICY, ...policy } };
}
