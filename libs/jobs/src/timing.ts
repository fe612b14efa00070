export interface Timing {
  /** How long `awaitTask` and `holdLease` wait before they answer that nothing has changed. */
  readonly holdMs: number;
  /** How long a lease lasts while nobody holds it. */
  readonly leaseMs: number;
  /** While a task is open: how often leases are checked, lost wake-ups are sent again, and progress is recorded. */
  readonly tickMs: number;
  /** Before a failed call to the records is made again. */
  readonly retryMs: number;
  /** How much of an outage a caller who waits for a task sits through. */
  readonly patienceMs: number;
  /** How long an aborted handler gets to unwind. */
  readonly unwindMs: number;
}

export const TIMING: Timing = {
  holdMs: 2000,
  leaseMs: 8000,
  tickMs: 1000,
  retryMs: 500,
  patienceMs: 8000,
  unwindMs: 5000,
};
