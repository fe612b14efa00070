import type { Handlers } from '../handler';

export const VIEW_HANDLERS = {} satisfies Partial<Handlers>;
