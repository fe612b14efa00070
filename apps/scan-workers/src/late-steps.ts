import type { Plan } from '@thetis/contracts';
import { withSplitWork } from '@thetis/planner';
import type { Query } from '@thetis/query-tree';
import { type SourceRead, sourceReadsOf } from './source-reads';

/** A plan for one worker has no steps, since aggregating twice costs time. They are added if a scan proves too large. */
export class LateSteps {
  private marked?: Query;
  /** Set once a step has been given out. */
  replanned?: Query;

  constructor(private readonly plan: Plan) {}

  stepOf({ scanIds }: SourceRead): Query | undefined {
    const query = (this.marked ??= withSplitWork(this.plan.query));
    const { step } = sourceReadsOf({ ...this.plan, query }).find((read) => read.scanIds[0] === scanIds[0]) ?? {};
    if (step) this.replanned = query;
    return step;
  }
}
