import type { Families } from '../../definition';
import { ARRAY_NUMBERS } from './array-numbers';
import { ARRAY_ORDER } from './array-order';
import { ARRAY_SEARCH } from './array-search';
import { ARRAY_SERIES } from './array-series';
import { ARRAY_SETS } from './array-sets';
import { ARRAY_SHAPE } from './array-shape';
import { ARRAY_TEXT } from './array-text';
import { HIGHER_ORDER } from './higher-order';
import { MAPS } from './map';
import { MAP_LAMBDAS } from './map-lambdas';
import { STRUCTS } from './struct';
import { VECTORS } from './vectors';

export const NESTED_FAMILIES: Families = {
  Arrays: [...ARRAY_SHAPE, ...ARRAY_SERIES, ...ARRAY_TEXT],
  'Arrays: searches and sets': [...ARRAY_SEARCH, ...ARRAY_SETS],
  'Arrays: order and arithmetic': [...ARRAY_ORDER, ...ARRAY_NUMBERS],
  'Arrays: lambdas and flags': HIGHER_ORDER,
  Vectors: VECTORS,
  Maps: [...MAPS, ...MAP_LAMBDAS],
  Structs: STRUCTS,
};
