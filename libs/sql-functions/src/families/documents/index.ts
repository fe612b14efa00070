import type { Families } from '../../definition';

export const DOCUMENT_FAMILIES: Families = {};
