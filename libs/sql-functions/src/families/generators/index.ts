import type { Families } from '../../definition';
import { EXPLODE } from './explode';
import { EXPLODE_JSON } from './explode-json';
import { STACK } from './stack';

export const GENERATOR_FAMILIES: Families = { 'Rows for LATERAL VIEW': [...EXPLODE, ...EXPLODE_JSON, ...STACK] };
