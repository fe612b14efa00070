export { describeConditions } from './explain/describe-expression';
export { explainPlan } from './explain/explain-plan';
export type { PlanContext } from './plan-context';
export { planQuery, withSplitWork } from './plan-query';
