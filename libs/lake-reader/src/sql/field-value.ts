import { ThetisError, unsupported } from '@thetis/errors';
import type { LakeField } from '@thetis/lake';
import { engineFieldName } from '@thetis/sql-functions';
import { formatType, memberTypes } from '@thetis/types';
import { matchField, membersOf } from '../match-field';
import type { StoredField, StoredGroup } from '../stored/stored-field';
import { constantValue } from './constants';
import { type ColumnReading, scalarValue } from './scalar-value';

export interface FieldReading extends ColumnReading {
  /** The first of the files. */
  readonly location: string;
  /** A member that is missing is a fault. */
  readonly required?: true;
}

/** A value of a file, as SQL. */
export interface Found {
  readonly sql: string;
  readonly stored: StoredField;
}

function mismatch(field: LakeField, stored: StoredField, { column, location }: FieldReading): ThetisError {
  const what = field.name === column ? `Column '${column}'` : `'${field.name}' in column '${column}'`;
  if (stored.kind === 'scalar' && stored.type.kind === 'unsupported') {
    return unsupported(`${what} is ${stored.type.name} in '${location}', which`);
  }
  const type = stored.kind === 'scalar' ? formatType(stored.type) : stored.kind;
  const message = `${what} is ${type} in '${location}', which cannot be read as the table's ${formatType(field.type)}`;
  return new ThetisError('invalid-data', message);
}

function memberOf(
  struct: string,
  group: StoredGroup,
  member: LakeField,
  at: number,
  reading: FieldReading,
): Found | undefined {
  const index = matchField(member, at, group.members, reading.matchBy);
  const stored = group.members[index];
  if (stored) return { sql: group.bare ? struct : `struct_extract_at(${struct}, ${String(index + 1)})`, stored };
  if (!reading.required) return undefined;
  throw new ThetisError('invalid-data', `The delete file '${reading.location}' lacks the field '${member.name}'`);
}

function groupValue(sql: string, group: StoredGroup, field: LakeField, reading: FieldReading, depth: number): string {
  const members = membersOf(field).slice(0, memberTypes(field.type).length);
  const each = `member${String(depth)}`;
  const values = members.map((member, index) => {
    if (group.kind === 'struct')
      return fieldValue(memberOf(sql, group, member, index, reading), member, reading, depth);
    const stored = group.members[index];
    const inner = group.kind === 'map' ? `struct_extract_at(${each}, ${String(index + 1)})` : each;
    return fieldValue(stored && { sql: inner, stored }, member, reading, depth + 1);
  });
  const [first = '', second = ''] = values;
  if (group.kind === 'array') return first === each ? sql : `list_transform(${sql}, lambda ${each}: ${first})`;
  if (group.kind === 'map') {
    return `list_transform(map_entries(${sql}), lambda ${each}: struct_pack(k := ${first}, v := ${second}))`;
  }
  const packed = `struct_pack(${values.map((value, index) => `${engineFieldName(index)} := ${value}`).join(', ')})`;
  return `CASE WHEN ${sql} IS NOT NULL THEN ${packed} END`;
}

/** SQL for a field's value, as the engine holds its type, from what a file has for it. */
function fieldValue(found: Found | undefined, field: LakeField, reading: FieldReading, depth = 0): string {
  if (!found) return constantValue(field, [field.initialDefault ?? null], reading.timeZone);
  const { sql, stored } = found;
  if (stored.kind !== 'scalar' && stored.kind === field.type.kind)
    return groupValue(sql, stored, field, reading, depth);
  // Some writers meant the lone member of a repeated group for the element.
  if (stored.kind === 'struct' && stored.bare && stored.members[0]) {
    return fieldValue({ sql, stored: stored.members[0] }, field, reading, depth);
  }
  const value = stored.kind === 'scalar' ? scalarValue(sql, stored, field, reading) : undefined;
  if (value === undefined) throw mismatch(field, stored, reading);
  return value;
}

/** The same for the last of `below`, each of which is a member of the struct before it. */
export function nestedValue(
  found: Found | undefined,
  field: LakeField,
  below: readonly LakeField[],
  reading: FieldReading,
): string {
  const [member, ...rest] = below;
  if (!member) return fieldValue(found, field, reading);
  if (!found) return constantValue(rest.at(-1) ?? member, [null]);
  const { sql, stored } = found;
  if (stored.kind !== 'struct') throw mismatch(field, stored, reading);
  const inner = memberOf(sql, stored, member, membersOf(field).indexOf(member), reading);
  return `CASE WHEN ${sql} IS NOT NULL THEN ${nestedValue(inner, member, rest, reading)} END`;
}
