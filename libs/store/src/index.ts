export type { StoreParts } from './core';
export { internalSource } from './internal-source';
export { type AssignmentRules, assignRows } from './rows/assignment';
export { openStore, type Store } from './store';
export { WriteQueue } from './write-queue';
