import type { Families } from '../../definition';
import { BINARY_STRINGS } from './binary';
import { CHARSET_CONVERSIONS } from './charsets';
import { COMPRESSION } from './compression';
import { ENCODINGS } from './encoding';
import { FORMATTING } from './formatting';
import { IDENTIFIERS } from './identifiers';
import { LETTER_FORMS } from './letter-forms';
import { LIKE } from './like';
import { MASKS } from './masking';
import { PACKED_TEXT } from './packed-text';
import { PARTITION_NAMES } from './partition-name';
import { PATTERNS } from './pattern';
import { SEARCHES } from './search';
import { SETS } from './sets';
import { SIMILARITIES } from './similarity';
import { SPLITTING } from './splitting';
import { STRINGS } from './string';
import { TOKENIZE } from './tokenize';
import { URLS } from './url';
import { XPATH_STRING } from './xpath';

export const TEXT_FAMILIES: Families = {
  Strings: [...STRINGS, ...LETTER_FORMS, ...SETS],
  'Searching and splitting': [...SEARCHES, ...SPLITTING, ...SIMILARITIES, TOKENIZE, XPATH_STRING],
  'Formatting and masking': [...FORMATTING, ...MASKS, ...PARTITION_NAMES],
  Patterns: [LIKE, ...PATTERNS],
  URLs: URLS,
  Encodings: [...ENCODINGS, ...CHARSET_CONVERSIONS, ...COMPRESSION, ...PACKED_TEXT],
  Identifiers: IDENTIFIERS,
  'Binary strings': BINARY_STRINGS,
};
