import type { Families } from '../../definition';
import { ARRAYS } from './array';

export const NESTED_FAMILIES: Families = {
  Arrays: ARRAYS,
};
