export { internalSource } from './physical';
export { Store } from './store';
