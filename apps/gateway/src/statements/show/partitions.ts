import type { Shows } from './listing';

export const PARTITION_SHOWS = {} satisfies Partial<Shows>;
