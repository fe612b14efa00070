import type { Families } from '../../definition';

export const GENERATOR_FAMILIES: Families = {};
