export { bindDelete } from './delete';
export { bindInsert } from './insert';
export { bindLoadData } from './load-data';
export { type BoundWrite, bindWriteTarget } from './target';
export { bindUpdate } from './update';
