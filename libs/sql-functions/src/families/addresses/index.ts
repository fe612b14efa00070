import type { Families } from '../../definition';

export const ADDRESS_FAMILIES: Families = {};
