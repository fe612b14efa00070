import { isExternal, type Query, scansIn } from '@thetis/query-tree';
import { foldConstants } from './passes/fold-constants';
import { inlineCtes } from './passes/inline-ctes';
import { movePredicates } from './passes/move-predicates';
import { offerToConnectors } from './passes/offer-to-connectors';
import { pruneColumns } from './passes/prune-columns';
import { refuseUnreadableColumns } from './passes/refuse-unreadable-columns';
import type { Pass, PlanContext } from './plan-context';

interface Step {
  readonly pass: Pass;
  /** It only serves to move less data out of a source. The engine does the like for its own tables. */
  readonly forPushdown?: true;
}

const STEPS: readonly Step[] = [
  { pass: inlineCtes, forPushdown: true },
  { pass: foldConstants, forPushdown: true },
  { pass: movePredicates, forPushdown: true },
  { pass: offerToConnectors, forPushdown: true },
  { pass: pruneColumns },
  { pass: refuseUnreadableColumns },
];

/** Gives a query with the same rows that reads less. Join order and decorrelation are left to the engine. */
export async function planQuery(query: Query, context: PlanContext): Promise<Query> {
  const pushesDown = context.pushdown && scansIn(query).some(isExternal);
  let planned = query;
  for (const { pass, forPushdown } of STEPS) {
    if (pushesDown || !forPushdown) planned = await pass(planned, context);
  }
  return planned;
}
