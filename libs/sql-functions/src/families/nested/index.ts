import type { Families } from '../../definition';
import { ARRAY_ACCESS } from './array-access';
import { HIGHER_ORDER } from './higher-order';
import { MAPS } from './map';
import { STRUCTS } from './struct';

export const NESTED_FAMILIES: Families = {
  Arrays: ARRAY_ACCESS,
  'Arrays and lambdas': HIGHER_ORDER,
  Maps: MAPS,
  Structs: STRUCTS,
};
