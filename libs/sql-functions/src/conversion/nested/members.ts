import { type DataType, memberTypes, type NestedType, nestingDepth } from '@thetis/types';
import { engineFieldName } from '../../engine-type';
import { unlessNull } from '../../sql/fragments';

/** Writes an expression for one member, from its SQL. `index` counts as `memberTypes` does. */
export type MemberWriter = (sql: string, type: DataType, index: number) => string;

/** A template of one argument, applied to SQL that is cheap to repeat. */
export const applied = (template: string, sql: string): string => template.replaceAll('$0', () => sql);

/** Each depth has its own name, so that no lambda hides the one around it. */
export const itemName = (type: DataType): string => `item${nestingDepth(type)}`;

/** `write` for each member of one item: of an array's element, of a map's entry, or of the struct itself. */
export function itemMembers(item: string, type: NestedType, write: MemberWriter): string[] {
  return memberTypes(type).map((member, index) =>
    write(type.kind === 'array' ? item : `struct_extract(${item}, '${slotName(type, index)}')`, member, index),
  );
}

/** The reverse of `itemMembers`. */
export function packItem(members: readonly string[], type: NestedType): string {
  if (type.kind === 'array') return members.join('');
  return `struct_pack(${members.map((sql, index) => `${slotName(type, index)} := ${sql}`).join(', ')})`;
}

const slotName = (type: NestedType, index: number): string =>
  type.kind === 'struct' ? engineFieldName(index) : 'kv'.charAt(index);

/** The same shape, with each member rewritten. */
export function mapMembers(sql: string, type: NestedType, write: MemberWriter): string {
  if (type.kind === 'struct') return unlessNull([sql], packItem(itemMembers(sql, type, write), type));
  const item = itemName(type);
  return `list_transform(${sql}, lambda ${item}: ${packItem(itemMembers(item, type, write), type)})`;
}

/** A field's name is the user's, so anything but a plain word enters a template as hexadecimal digits. */
export const nameLiteral = (name: string): string =>
  /^\w*$/.test(name) ? `'${name}'` : `decode(unhex('${Buffer.from(name).toString('hex')}'))`;
