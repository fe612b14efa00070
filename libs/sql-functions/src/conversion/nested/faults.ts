import {
  type DataType,
  isDocument,
  isNested,
  isText,
  JSON_TYPE,
  memberTypes,
  type NestedType,
  nestingDepth,
  NULL_TYPE,
  STRING,
  withMembers,
} from '@thetis/types';
import { cast, using } from '../../sql/fragments';
import type { SpellCast } from '../conversion';
import { applied, itemMembers, itemName } from './members';

/** SQL for a condition, or nothing if it can never hold. */
type Fault = string | undefined;

function inAnyMember(
  sql: string,
  type: NestedType,
  test: (sql: string, type: DataType, index: number) => Fault,
): Fault {
  const item = type.kind === 'struct' ? sql : itemName(type);
  const faults = itemMembers(item, type, (...member) => test(...member) ?? '').filter(Boolean);
  if (faults.length === 0) return undefined;
  const fault = `(${faults.join(' OR ')})`;
  return type.kind === 'struct' ? fault : `list_contains(list_transform(${sql}, lambda ${item}: ${fault}), true)`;
}

/** Whether a value of the type holds text that is longer than the type allows. */
export function holdsTooLong(sql: string, type: DataType): Fault {
  if (isNested(type)) return inAnyMember(sql, type, holdsTooLong);
  return type.kind === 'char' || type.kind === 'varchar' ? `strlen(${sql}) > ${type.length}` : undefined;
}

/** Whether a cast turns a value into NULL, or any member of it at any depth. */
export function castLoses(sql: string, from: DataType, to: DataType, spellCast: SpellCast): Fault {
  if (from.kind === 'null' || isText(to)) return undefined;
  const template = spellCast(from, to);
  if (template === '$0' || template === cast('$0', to)) return undefined;
  if (isNested(from) && isNested(to)) {
    const targets = memberTypes(to);
    return inAnyMember(sql, from, (member, type, at) => castLoses(member, type, targets[at] ?? NULL_TYPE, spellCast));
  }
  const isGiven = isDocument(from) ? `${sql} <> 'null'` : `${sql} IS NOT NULL`;
  if (!isNested(to)) return `(${isGiven} AND (${applied(template, sql)}) IS NULL)`;

  // Text or JSON is first split into members of its own kind, which loses none of them.
  const split = withMembers(to, () => (isDocument(from) ? JSON_TYPE : STRING));
  const name = `parts${nestingDepth(to)}`;
  const faults = [`${name} IS NULL`, castLoses(name, split, to, spellCast)].filter(Boolean);
  return `(${isGiven} AND ${using(name, applied(spellCast(from, split), sql), faults.join(' OR '))})`;
}
