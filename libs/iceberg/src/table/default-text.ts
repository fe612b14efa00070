import { isLosslessNumber } from 'lossless-json';
import type { IcebergField } from '../metadata/table-metadata';
import { isTimestamp, primitiveOf } from '../values/primitive';

/** A primitive's default, spelled as a `LakeField` has it. An instant's is in UTC in the metadata too. */
export function defaultText(field: IcebergField, which: 'initial-default' | 'write-default'): string | undefined {
  const value = field[which];
  const type = primitiveOf(field.type);
  if (typeof value === 'boolean') return value ? '1' : '0';
  if (typeof value === 'number' || typeof value === 'bigint') return String(value);
  if (isLosslessNumber(value)) return value.toString();
  if (typeof value !== 'string' || !type) return undefined;
  if (!isTimestamp(type)) return value;
  return value
    .replace('T', ' ')
    .replace(/(\+00:00|Z)$/, '')
    .replace(/(\.\d{6})\d+$/, '$1')
    .replace(/ \d\d:\d\d$/, '$&:00');
}
