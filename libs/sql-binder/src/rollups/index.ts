export { adaptRollups } from './adapt-rollups';
export { addRollup } from './add-rollup';
export { describeRollup, type RollupDescription } from './describe-rollup';
export { formatRollups } from './format-rollups';
export { applyRollupClause } from './rollup-clause';
export { dropRollup } from './rollup-names';
export { bindSyncView, viewNameOn } from './sync-view';
