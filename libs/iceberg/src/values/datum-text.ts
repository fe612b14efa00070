import { floorDivide, textOfValue } from '@thetis/lake';
import { dataTypeOfPrimitive } from '../table/data-types';
import { bufferOf, type Datum } from './datum';
import { isNanoseconds, type Primitive } from './primitive';

/** As a literal of the column's type spells it. An instant is in UTC, and bytes are hexadecimal digits. */
export function datumText(type: Primitive, datum: Datum): string {
  if (datum instanceof Uint8Array && type.kind !== 'string') {
    const digits = bufferOf(datum).toString('hex');
    return type.kind === 'uuid' ? digits.replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-') : digits;
  }
  return textOfValue(isNanoseconds(type) ? floorDivide(datum as bigint, 1000n) : datum, dataTypeOfPrimitive(type));
}
