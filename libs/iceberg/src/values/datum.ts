import { ThetisError } from '@thetis/errors';
import { isTimestamp, type Primitive, unitsPerDay } from './primitive';

/**
 * A value as Iceberg stores it. A boolean (0 or 1), an integer, a date's days, a time's or a timestamp's microseconds or
 * nanoseconds and a decimal's digits are bigints. A float is a number, and may be NaN. Text, UUIDs and binaries are bytes.
 */
export type Datum = bigint | number | Uint8Array;

export const bufferOf = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);

/** Big-endian two's complement. */
export function integerOfBytes(bytes: Uint8Array): bigint {
  return bytes.length === 0 ? 0n : BigInt.asIntN(bytes.length * 8, BigInt(`0x${bufferOf(bytes).toString('hex')}`));
}

/** Big-endian two's complement, in the fewest bytes unless more are asked for. */
export function bytesOfInteger(value: bigint, leastLength = 1): Uint8Array {
  let length = leastLength;
  while (BigInt.asIntN(length * 8, value) !== value) length++;
  const digits = BigInt.asUintN(length * 8, value).toString(16);
  return Buffer.from(digits.padStart(length * 2, '0'), 'hex');
}

/** The single-value encoding, in which bounds are kept. */
export function encodeDatum(type: Primitive, datum: Datum): Uint8Array {
  if (datum instanceof Uint8Array) return datum;
  if (type.kind === 'decimal') return bytesOfInteger(BigInt(datum));
  if (type.kind === 'boolean') return Uint8Array.of(Number(datum));
  const bytes = Buffer.alloc(['int', 'date', 'float'].includes(type.kind) ? 4 : 8);
  if (type.kind === 'float') bytes.writeFloatLE(Number(datum));
  else if (type.kind === 'double') bytes.writeDoubleLE(Number(datum));
  else if (bytes.length === 4) bytes.writeInt32LE(Number(datum));
  else bytes.writeBigInt64LE(BigInt(datum));
  return bytes;
}

/** Four bytes where the type has eight were written before the column was promoted. */
export function decodeDatum(type: Primitive, bytes: Uint8Array): Datum {
  if (['string', 'uuid', 'binary', 'fixed'].includes(type.kind)) return bytes;
  if (type.kind === 'decimal') return integerOfBytes(bytes);
  if (type.kind === 'boolean' && bytes.length === 1) return bytes[0] === 0 ? 0n : 1n;
  if (bytes.length !== 4 && bytes.length !== 8)
    throw new ThetisError('invalid-data', `An Iceberg value of type ${type.kind} has ${bytes.length} bytes`);
  const buffer = bufferOf(bytes);
  if (type.kind === 'float' || type.kind === 'double')
    return bytes.length === 4 ? buffer.readFloatLE() : buffer.readDoubleLE();
  if (bytes.length === 8) return buffer.readBigInt64LE();
  return BigInt(buffer.readInt32LE()) * (isTimestamp(type) ? unitsPerDay(type) : 1n);
}
