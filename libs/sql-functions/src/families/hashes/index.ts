import type { Families } from '../../definition';

export const HASH_FAMILIES: Families = {};
