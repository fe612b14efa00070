import type { Families } from '../../definition';
import { DATE_ARITHMETIC } from './date-arithmetic';
import { DATE_FORMATS } from './date-format';
import { DATE_PARTS } from './date-parts';
import { TIME_ZONES } from './time-zone';

export const DATE_FAMILIES: Families = {
  'Parts of dates': DATE_PARTS,
  'Date arithmetic': DATE_ARITHMETIC,
  'Date formats': DATE_FORMATS,
  'The clock and time zones': TIME_ZONES,
};
