import { ThetisError } from '@thetis/errors';

const MAX_STEPS = 20_000_000;

/** Bounds the work of one call whose cost can be the product of its arguments' sizes. */
export class Effort {
  private spent = 0;

  /** A step is a value visited, or a character compared or written. */
  spend(steps: number): void {
    this.spent += steps;
    if (this.spent <= MAX_STEPS) return;
    throw new ThetisError('limit-exceeded', `A JSON function may take ${MAX_STEPS} steps for one row at most`);
  }
}
