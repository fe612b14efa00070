import type { LakeField, LakeSchema } from '@thetis/lake';
import { memberTypes } from '@thetis/types';

interface Named {
  readonly name: string;
  readonly id?: number;
}

/** The index of what a file holds for the field at `position` among its siblings, or -1. */
export function matchField(
  field: LakeField,
  position: number,
  stored: readonly Named[],
  matchBy: LakeSchema['matchBy'],
): number {
  if (matchBy === 'position') return position < stored.length ? position : -1;
  if (matchBy === 'id' && field.id !== undefined && stored.some(({ id }) => id !== undefined)) {
    return stored.findIndex(({ id }) => id === field.id);
  }
  const names = field.storedNames ?? [field.name];
  const exact = stored.findIndex(({ name }) => names.includes(name));
  if (exact >= 0) return exact;
  const lower = names.map((name) => name.toLowerCase());
  return stored.findIndex(({ name }) => lower.includes(name.toLowerCase()));
}

export function membersOf({ type, members }: LakeField): readonly LakeField[] {
  if (members) return members;
  if (type.kind === 'struct') return type.fields;
  const names = type.kind === 'map' ? ['key', 'value'] : ['element'];
  return memberTypes(type).map((member, index) => ({ name: names[index] ?? '', type: member }));
}

/** The fields from a column down to the one with this id, through structs. */
export function pathTo(id: number, fields: readonly LakeField[]): [LakeField, ...LakeField[]] | undefined {
  for (const field of fields) {
    if (field.id === id) return [field];
    const below = field.type.kind === 'struct' ? pathTo(id, membersOf(field)) : undefined;
    if (below) return [field, ...below];
  }
  return undefined;
}
