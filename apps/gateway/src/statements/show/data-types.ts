import { int, listingOf, text } from '../fields';
import type { Listing } from './listing';

/** The types that a column can have, with the bytes of a value where those are fixed. */
const TYPES: Readonly<Record<string, number | null>> = {
  ...{ BOOLEAN: 1, TINYINT: 1, SMALLINT: 2, INT: 4, BIGINT: 8, LARGEINT: 16, FLOAT: 4, DOUBLE: 8, DECIMAL: null },
  ...{ DATE: 4, DATETIME: 8, CHAR: null, VARCHAR: null, STRING: null, IPV4: 4, IPV6: 16 },
  ...{ ARRAY: null, MAP: null, STRUCT: null, JSON: null, VARIANT: null, BITMAP: null, HLL: null, QUANTILE_STATE: null },
};

export function showDataTypes(): Listing {
  const fields = { TypeName: text((name: string) => name), Size: int((name: string) => TYPES[name]) };
  return listingOf(fields, Object.keys(TYPES).sort());
}
