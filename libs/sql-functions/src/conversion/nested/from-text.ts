import { type NestedType, STRING, withMembers } from '@thetis/types';
import { callback } from '../../callback';
import { unlessNull, using } from '../../sql/fragments';
import { nameLiteral, packItem } from './members';
import { splitArray, splitMap, splitStruct } from './split-text';

const { raw } = String;

const arrayMembers = callback('array_members', ['text'], 'text[]', splitArray);
const mapMembers = callback('map_members', ['text'], 'text[]', splitMap);
const structMembers = callback('struct_members', ['text', 'text[]'], 'text[]', splitStruct);

/** A number, a word, or text in double quotes with no escape. */
const SIMPLE_MEMBER = raw`[\w.+-]+|"[^"\\]*"`;

/** The type of what `splitText` gives. */
export const withTextMembers = (type: NestedType): NestedType => withMembers(type, () => STRING);

/** Text as a nested value whose members are still text. A map's keys may repeat. */
export function splitText(text: string, type: NestedType): string {
  if (type.kind === 'array') {
    // The usual form stays in the engine, and off the JavaScript thread.
    const isSimple = raw`regexp_full_match(${text}, '\[((${SIMPLE_MEMBER})(, ?(${SIMPLE_MEMBER}))*)?\]')`;
    const member = `CASE WHEN piece <> 'null' THEN trim(piece, '"') END`;
    const simple = `list_transform(regexp_extract_all(${text}, '${SIMPLE_MEMBER}'), lambda piece: ${member})`;
    return `CASE WHEN ${isSimple} THEN ${simple} ELSE ${arrayMembers(text)} END`;
  }
  if (type.kind === 'map') {
    const entry = packItem(['pieces[place]', 'pieces[place + 1]'], type);
    return using('pieces', mapMembers(text), `list_transform(range(1, len(pieces), 2), lambda place: ${entry})`);
  }
  const names = type.fields.map(({ name }) => nameLiteral(name));
  const fields = names.map((_, index) => `pieces[${index + 1}]`);
  return using('pieces', structMembers(text, `[${names.join(', ')}]`), unlessNull(['pieces'], packItem(fields, type)));
}
