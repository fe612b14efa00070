import { isDeepStrictEqual } from 'node:util';
import {
  type DataType,
  hasLiterals,
  isAddress,
  isDateLike,
  isDocument,
  isFloating,
  isInteger,
  isNested,
  isNumeric,
  isText,
  memberTypes,
  NULL_TYPE,
  sameType,
} from '@thetis/types';

/** Whether MODIFY COLUMN may ask for this. Each value is still checked as it is converted. */
export function canConvert(from: DataType, to: DataType): boolean {
  if (sameType(from, to)) return true;
  if (isNested(from)) return canConvertMembers(from, to);
  if (!hasLiterals(to)) return isText(from) && (isDocument(to) || isAddress(to));
  if (!(hasLiterals(from) || isAddress(from)) || from.kind === 'boolean' || to.kind === 'boolean') return false;
  if (isText(from)) return !isText(to) || lengthOf(to) >= lengthOf(from);
  if (isText(to)) return to.kind !== 'char';
  if (isInteger(from)) return isNumeric(to) || (from.kind === 'int' && to.kind === 'date');
  if (from.kind === 'decimal' && to.kind === 'decimal') {
    return to.scale >= from.scale && to.precision - to.scale >= from.precision - from.scale;
  }
  return isDateLike(from) ? isDateLike(to) : from.kind === 'float' && to.kind === 'double';
}

/** A struct keeps its fields' names and order, as its values convert by position. A map's keys must stay apart. */
function canConvertMembers(from: DataType, to: DataType): boolean {
  const names = (type: DataType): string[] => (type.kind === 'struct' ? type.fields.map(({ name }) => name) : []);
  if (from.kind !== to.kind || !isDeepStrictEqual(names(from), names(to))) return false;
  if (from.kind === 'map' && to.kind === 'map' && mayMergeValues(from.key, to.key)) return false;
  return memberTypes(from).every((member, index) => canConvert(member, memberTypes(to)[index] ?? NULL_TYPE));
}

/** Whether two values that differ may be equal afterwards, as '1' and '01' are once they are integers. */
export function mayMergeValues(from: DataType, to: DataType): boolean {
  if (isText(to) || sameType(from, to)) return false;
  if (from.kind === 'datetime') return to.kind !== 'datetime' || to.scale < from.scale;
  return isText(from) || isNested(from) || isFloating(to) || (isInteger(from) && isDateLike(to));
}

function lengthOf(type: DataType): number {
  return type.kind === 'char' || type.kind === 'varchar' ? type.length : Infinity;
}
