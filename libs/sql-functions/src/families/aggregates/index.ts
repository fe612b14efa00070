import type { Families } from '../../definition';
import { AGGREGATES } from './aggregate';
import { WINDOWS } from './window';

export const AGGREGATE_FAMILIES: Families = {
  Aggregates: AGGREGATES,
  Windows: WINDOWS,
};
