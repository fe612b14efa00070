import type { Shows } from './listing';

export const VIEW_SHOWS = {} satisfies Partial<Shows>;
