export type { StoreParts } from './core';
export { internalSource } from './internal-source';
export { openStore, type Store } from './store';
