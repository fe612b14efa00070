import type { Families } from '../../definition';
import { COMPOUND_UNITS } from './compound-units';
import { DATE_ARITHMETIC } from './date-arithmetic';
import { DATE_FORMATS } from './date-format';
import { DATE_PARTS } from './date-parts';
import { DATE_ROUNDING } from './date-rounding';
import { DAY_NUMBERS } from './day-numbers';
import { EPOCH } from './epoch';
import { STR_TO_DATE } from './str-to-date';
import { TIME_ZONES } from './time-zone';
import { TIMES } from './times';

export const DATE_FAMILIES: Families = {
  'Parts of dates': DATE_PARTS,
  'Date arithmetic': DATE_ARITHMETIC,
  'Compound units': COMPOUND_UNITS,
  'Rounding dates': DATE_ROUNDING,
  'Counting days': DAY_NUMBERS,
  Times: TIMES,
  'Date formats': [...DATE_FORMATS, STR_TO_DATE],
  'The clock and time zones': TIME_ZONES,
  'Unix time': EPOCH,
};
