import type { Families } from '../../definition';
import { BITMAPS } from './bitmap';
import { BITMAP_AGGREGATES } from './bitmap-aggregate';
import { HLLS } from './hll';
import { QUANTILE_STATES } from './quantile-state';

export const SKETCH_FAMILIES: Families = {
  Bitmaps: BITMAPS,
  'Bitmap aggregates': BITMAP_AGGREGATES,
  HyperLogLog: HLLS,
  'Quantile states': QUANTILE_STATES,
};
