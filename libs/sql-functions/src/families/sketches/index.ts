import type { Families } from '../../definition';
import { BITMAPS } from './bitmap';
import { BITMAP_AGGREGATES } from './bitmap-aggregate';
import { HLLS } from './hll';

export const SKETCH_FAMILIES: Families = {
  Bitmaps: BITMAPS,
  'Bitmap aggregates': BITMAP_AGGREGATES,
  HyperLogLog: HLLS,
};
