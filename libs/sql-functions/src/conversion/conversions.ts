import type { DataType } from '@thetis/types';
import { ADDRESS_CONVERSION } from './address';
import { BINARY_CONVERSION } from './binary';
import type { Conversion } from './conversion';
import { DOCUMENT_CONVERSION } from './document';
import { NESTED_CONVERSION } from './nested';

/** The first that owns either type decides, so a cast between JSON and an array is JSON's. */
const CONVERSIONS = [BINARY_CONVERSION, DOCUMENT_CONVERSION, NESTED_CONVERSION, ADDRESS_CONVERSION];

/** Nothing, between numbers, moments and text. */
export function conversionOf(a: DataType, b: DataType = a): Conversion | undefined {
  return CONVERSIONS.find((conversion) => conversion.owns(a) || conversion.owns(b));
}
