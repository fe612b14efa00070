import { isExternal, type Query, scansIn } from '@thetis/query-tree';
import { chooseRollups, hasSummaries } from './passes/choose-rollups/choose-rollups';
import { foldConstants } from './passes/fold-constants';
import { inferPredicates } from './passes/infer-predicates';
import { inlineCtes } from './passes/inline-ctes';
import { liftJoinSubqueries } from './passes/lift-join-subqueries';
import { movePredicates } from './passes/move-predicates';
import { offerToConnectors } from './passes/offer-to-connectors';
import { pruneColumns } from './passes/prune-columns';
import { refuseUnreadableColumns } from './passes/refuse-unreadable-columns';
import type { Pass, PlanContext } from './plan-context';

interface Step {
  readonly pass: Pass;
  /**
   * The one purpose that it serves, if it is of no use otherwise. `pushdown` moves less data out of a source; the engine
   * does the like for its own tables.
   */
  readonly purpose?: 'pushdown' | 'rollups';
}

const STEPS: readonly Step[] = [
  { pass: chooseRollups, purpose: 'rollups' },
  { pass: inlineCtes, purpose: 'pushdown' },
  { pass: foldConstants, purpose: 'pushdown' },
  { pass: movePredicates, purpose: 'pushdown' },
  { pass: inferPredicates, purpose: 'pushdown' },
  { pass: movePredicates, purpose: 'pushdown' },
  { pass: offerToConnectors, purpose: 'pushdown' },
  { pass: liftJoinSubqueries },
  { pass: pruneColumns },
  { pass: refuseUnreadableColumns },
];

/** Gives a query with the same rows that reads less. Join order and decorrelation are left to the engine. */
export async function planQuery(query: Query, context: PlanContext): Promise<Query> {
  const scans = scansIn(query);
  const wanted = {
    pushdown: context.pushdown && scans.some(isExternal),
    rollups: context.rollups && scans.some(hasSummaries),
  };
  let planned = query;
  for (const { pass, purpose } of STEPS) {
    if (!purpose || wanted[purpose]) planned = await pass(planned, context);
  }
  return planned;
}
