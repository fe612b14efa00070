import type { Summary, Value } from '@thetis/lake';
import { type DataType, isFloating, isInteger } from '@thetis/types';
import type { ParquetNode, RowGroup } from './footer';

const FIXED_BYTES: Readonly<Record<string, number>> = { BOOLEAN: 1, INT32: 4, INT64: 8, FLOAT: 4, DOUBLE: 8 };

function integerOf(bytes: Buffer, { physical, annotation }: ParquetNode): bigint | undefined {
  if (physical === 'BYTE_ARRAY' || physical === 'FIXED_LEN_BYTE_ARRAY') {
    if (annotation?.kind !== 'decimal' || bytes.length === 0 || bytes.length > 32) return undefined;
    return BigInt.asIntN(bytes.length * 8, BigInt(`0x${bytes.toString('hex')}`));
  }
  if (physical !== 'INT32' && physical !== 'INT64') return undefined;
  const value = physical === 'INT32' ? BigInt(bytes.readInt32LE()) : bytes.readBigInt64LE();
  return annotation?.kind === 'integer' && !annotation.signed ? BigInt.asUintN(bytes.length * 8, value) : value;
}

/** `outward` is -1 for a lower bound, and 1 for an upper. */
function boundOf(bytes: Buffer, leaf: ParquetNode, type: DataType, outward: bigint): Value | undefined {
  const { physical = '', annotation } = leaf;
  if (bytes.length !== (FIXED_BYTES[physical] ?? bytes.length)) return undefined;
  if (physical === 'BOOLEAN') return type.kind === 'boolean' ? BigInt(bytes.readUInt8() & 1) : undefined;
  if (physical === 'FLOAT' || physical === 'DOUBLE') {
    const value = physical === 'FLOAT' ? bytes.readFloatLE() : bytes.readDoubleLE();
    const isExact = type.kind === 'double' || (isFloating(type) && physical === 'FLOAT');
    return isExact && !Number.isNaN(value) ? value : undefined;
  }
  if (physical === 'BYTE_ARRAY' && (!annotation || annotation.kind === 'string' || annotation.kind === 'enum')) {
    return type.kind === 'string' || type.kind === 'varchar' ? bytes : undefined;
  }
  const value = integerOf(bytes, leaf);
  if (value === undefined) return undefined;
  if (!annotation || annotation.kind === 'integer') return isInteger(type) ? value : undefined;
  if (annotation.kind === 'date') return type.kind === 'date' ? value : undefined;
  if (annotation.kind === 'decimal' && type.kind === 'decimal' && type.scale >= annotation.scale) {
    return value * 10n ** BigInt(type.scale - annotation.scale);
  }
  if (annotation.kind !== 'timestamp' || type.kind !== 'datetime' || type.scale !== 6) return undefined;
  if (annotation.unit === 'nanos') return value / 1000n + outward;
  return annotation.unit === 'millis' ? value * 1000n : value;
}

/**
 * What a row group's statistics say of a leaf that is read as `type`. It has bounds only if that reading keeps the stored
 * values: mind that it knows of no calendar and no zone. A group has no summary.
 */
export function chunkSummary({ chunks }: RowGroup, leaf: ParquetNode, type: DataType): Summary | undefined {
  const chunk = chunks[leaf.firstLeaf];
  if (!chunk || !leaf.physical) return undefined;
  const bound = (bytes: Uint8Array | undefined, outward: bigint): Value | undefined =>
    bytes && boundOf(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), leaf, type, outward);
  const [min, max] = [bound(chunk.min, -1n), bound(chunk.max, 1n)];
  const isBounded = min !== undefined && max !== undefined;
  const mayHaveValue = chunk.nullCount !== chunk.valueCount;
  return {
    ...(isBounded && { min, max }),
    // A value that does not convert may be read as NULL.
    mayBeNull: chunk.nullCount !== 0 || !isBounded,
    mayHaveValue,
    mayBeNaN: mayHaveValue && isFloating(type),
  };
}
