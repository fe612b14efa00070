import type { Families } from '../../definition';
import { ARITHMETIC } from './arithmetic';
import { BITS } from './bits';
import { CONDITIONAL } from './conditional';
import { DISTRIBUTIONS } from './distribution';
import { MATH } from './math';
import { NUMBER_FORMATS } from './number-format';
import { RANDOM } from './random';
import { ROUNDING } from './rounding';

export const NUMBER_FAMILIES: Families = {
  Arithmetic: ARITHMETIC,
  Bits: BITS,
  Conditional: CONDITIONAL,
  Mathematics: MATH,
  Rounding: ROUNDING,
  Distributions: [...DISTRIBUTIONS, ...RANDOM],
  'Writing numbers': NUMBER_FORMATS,
};
