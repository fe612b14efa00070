import type { Families } from '../../definition';

export const SPATIAL_FAMILIES: Families = {};
