import { isExternal, type Query, relationsIn, scansIn } from '@thetis/query-tree';
import { chooseRollups, hasSummaries } from './passes/choose-rollups/choose-rollups';
import { foldConstants } from './passes/fold-constants';
import { inferPredicates } from './passes/infer-predicates';
import { inlineCtes } from './passes/inline-ctes';
import { liftJoinSubqueries } from './passes/lift-join-subqueries';
import { movePredicates } from './passes/move-predicates';
import { offerToConnectors } from './passes/offer-to-connectors';
import { pruneColumns } from './passes/prune-columns';
import { refuseUnreadableColumns } from './passes/refuse-unreadable-columns';
import { workPerSplit } from './passes/work-per-split/work-per-split';
import type { Pass, PlanContext } from './plan-context';

interface Step {
  readonly pass: Pass;
  /**
   * The one purpose that it serves, if it is of no use otherwise. `pushdown` moves less data out of a source; the engine
   * does the like for its own tables.
   */
  readonly purpose?: 'pushdown' | 'rollups' | 'spread';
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
  { pass: workPerSplit, purpose: 'spread' },
  { pass: pruneColumns, purpose: 'spread' },
];

/** Gives a query with the same rows that reads less. Join order and decorrelation are left to the engine. */
export async function planQuery(query: Query, context: PlanContext): Promise<Query> {
  const scans = scansIn(query);
  const pushdown = context.pushdown && scans.some(isExternal);
  const wanted = {
    pushdown,
    spread: pushdown && context.spread,
    rollups: context.rollups && scans.some(hasSummaries),
  };
  let planned = query;
  for (const { pass, purpose } of STEPS) {
    if (!purpose || wanted[purpose]) planned = await pass(planned, context);
  }
  return planned;
}

/** For a worker that finds a scan too large to hold: marks what can be done to each part of it, as for several workers. */
export function withSplitWork(planned: Query): Query {
  const isMarked = relationsIn(planned).some((relation) => relation.kind === 'select' && relation.perSplit);
  return isMarked ? planned : pruneColumns(workPerSplit(planned, { pushdownOf: () => ({}) }));
}
