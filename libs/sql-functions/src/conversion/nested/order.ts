import { BOOLEAN, type DataType, isNested, structOf, withMembers } from '@thetis/types';
import { engineFieldName } from '../../engine-type';
import { mapMembers } from './members';

/** A value with a flag before each member, which is false for NULL and so sorts it first. */
export function nullsFirstKey(sql: string, type: DataType): string {
  if (!isNested(type)) return sql;
  const [flag, value] = [engineFieldName(0), engineFieldName(1)];
  return mapMembers(
    sql,
    type,
    (member, memberType) =>
      `struct_pack(${flag} := ${member} IS NOT NULL, ${value} := ${nullsFirstKey(member, memberType)})`,
  );
}

export function nullsFirstKeyType(type: DataType): DataType {
  if (!isNested(type)) return type;
  return withMembers(type, (member) =>
    structOf([
      { name: 'present', type: BOOLEAN },
      { name: 'value', type: nullsFirstKeyType(member) },
    ]),
  );
}
