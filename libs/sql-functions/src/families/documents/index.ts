import type { Families } from '../../definition';
import { JSON_CONSTRUCTION } from './construction';
import { JSON_EXTRACTION } from './extraction';
import { JSON_MODIFICATION } from './modification';
import { JSON_NORMALIZATION } from './normalization';
import { JSON_SEARCH } from './search';
import { VARIANT_FUNCTIONS } from './variant';

export const DOCUMENT_FAMILIES: Families = {
  JSON: [...JSON_CONSTRUCTION, ...JSON_EXTRACTION, ...JSON_SEARCH, ...JSON_MODIFICATION, ...JSON_NORMALIZATION],
  Variant: VARIANT_FUNCTIONS,
};
