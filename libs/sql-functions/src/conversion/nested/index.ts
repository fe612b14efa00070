import {
  type DataType,
  isInteger,
  isNested,
  isText,
  mapOf,
  memberTypes,
  type NestedType,
  nestingDepth,
  NULL_TYPE,
  sameType,
  STRING,
  withMembers,
} from '@thetis/types';
import { cast, using } from '../../sql/fragments';
import { lastOfEachKey } from '../../sql/lists';
import type { Conversion, SpellCast } from '../conversion';
import { splitText, withTextMembers } from './from-text';
import { applied, mapMembers } from './members';
import { nestedToText } from './to-text';

/** Two nested types match member by member. The names of a struct's fields play no part. */
const isSameShape = (a: DataType, b: DataType): boolean =>
  a.kind === b.kind && memberTypes(a).length === memberTypes(b).length;

const memberAt = (type: DataType, index: number): DataType => memberTypes(type)[index] ?? NULL_TYPE;

/** As in Doris, a cast cuts no member short. */
const uncut = (type: DataType): DataType => (isText(type) ? STRING : type);

function memberwise(a: DataType, b: DataType, unify: (types: readonly DataType[]) => DataType): DataType | undefined {
  if (!isNested(a) || !isSameShape(a, b)) return undefined;
  return withMembers(a, (member, index) => unify([member, memberAt(b, index)]));
}

function castMembers(sql: string, from: NestedType, to: DataType, spellCast: SpellCast): string {
  const target = (index: number): DataType => uncut(memberAt(to, index));
  const casts = memberTypes(from).map((member, index) => spellCast(uncut(member), target(index)));
  if (casts.every((template) => template === '$0')) return sql;
  // To compare a cast list or struct with a constant, DuckDB casts the constant back, even if that rounds it.
  const isPlain = (member: DataType, index: number): boolean =>
    casts[index] === '$0' ||
    (casts[index] === cast('$0', target(index)) &&
      (member.kind === 'null' || isInteger(target(index)) || isNested(member)));
  if (memberTypes(from).every(isPlain)) return cast(sql, to);
  return mapMembers(sql, from, (member, _, index) => applied(casts[index] ?? '$0', member));
}

function convert(sql: string, from: NestedType, to: NestedType, spellCast: SpellCast, keysMayRepeat: boolean): string {
  if (from.kind === 'map' && to.kind === 'map' && keysMayRepeat) {
    // The values come last, outside `lastOfEachKey`: the engine's time to bind would double with each map in a map.
    const keyed = mapOf(to.key, from.value);
    return castMembers(lastOfEachKey(castMembers(sql, from, keyed, spellCast)), keyed, to, spellCast);
  }
  if (from.kind !== 'struct' || sql === '$0') return castMembers(sql, from, to, spellCast);
  const name = `fields${nestingDepth(to)}`;
  return using(name, sql, castMembers(name, from, to, spellCast));
}

export const NESTED_CONVERSION: Conversion = {
  owns: isNested,
  allows(from, to, canCast) {
    if (isText(to)) return true;
    if (isText(from)) return memberTypes(to).every((member) => canCast(STRING, member));
    return isSameShape(from, to) && memberTypes(from).every((member, index) => canCast(member, memberAt(to, index)));
  },
  spell(from, to, spellCast) {
    if (isNested(from) && isText(to)) return nestedToText(from, spellCast);
    if (!isNested(to)) throw new Error(`There is no cast from ${from.kind} to ${to.kind}`);
    if (!isNested(from)) return convert(splitText('$0', to), withTextMembers(to), to, spellCast, true);
    const keysMayMerge = !sameType(uncut(memberAt(from, 0)), uncut(memberAt(to, 0)));
    return convert('$0', from, to, spellCast, keysMayMerge);
  },
  common: memberwise,
  compared: (a, b, comparisonType) => (isText(a) ? b : isText(b) ? a : memberwise(a, b, comparisonType)),
};
