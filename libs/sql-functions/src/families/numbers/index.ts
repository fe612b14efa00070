import type { Families } from '../../definition';
import { ARITHMETIC } from './arithmetic';
import { CONDITIONAL } from './conditional';
import { MATH } from './math';
import { ROUNDING } from './rounding';

export const NUMBER_FAMILIES: Families = {
  Arithmetic: ARITHMETIC,
  Conditional: CONDITIONAL,
  Mathematics: MATH,
  Rounding: ROUNDING,
};
