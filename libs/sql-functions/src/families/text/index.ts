import type { Families } from '../../definition';
import { ENCODINGS } from './encoding';
import { PATTERNS } from './pattern';
import { STRINGS } from './string';

export const TEXT_FAMILIES: Families = {
  Strings: STRINGS,
  Encodings: ENCODINGS,
  Patterns: PATTERNS,
};
