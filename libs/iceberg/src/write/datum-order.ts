import { bufferOf, type Datum } from '../values/datum';

/** Of two values of one type, neither NaN. -0 comes before 0. */
export function compareDatums(a: Datum, b: Datum): number {
  if (a instanceof Uint8Array || b instanceof Uint8Array) return Buffer.compare(a as Uint8Array, b as Uint8Array);
  if (a === b) return Number(Object.is(b, -0)) - Number(Object.is(a, -0));
  return a < b ? -1 : 1;
}

/** Equal for equal tuples of the same types, and for no others. */
export function keyOfDatums(datums: readonly (Datum | null)[]): string {
  const text = (datum: Datum | null): string =>
    datum instanceof Uint8Array ? bufferOf(datum).toString('hex') : Object.is(datum, -0) ? '-0' : String(datum);
  return datums.map(text).join();
}
