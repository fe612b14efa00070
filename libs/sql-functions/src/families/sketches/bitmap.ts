import { BIGINT, type DataType, INT, STRING } from '@thetis/types';
import { nth } from '../../arguments';
import { callback } from '../../callback';
import { type FunctionDefinition, rewrite, scalar, type Spelling } from '../../definition';
import { bitmapBase64, bitmapRuns } from '../../sketch/bitmap-form';
import { asMember, difference, intersection, joined, occurringOddly, setOf, setOfOne } from '../../sql/bitmap';
import { boundedList } from '../../sql/bounded-list';
import { cast, markers, unlessNull, using } from '../../sql/fragments';
import { murmur32, murmur64 } from '../../sql/murmur';

const LARGEST_MEMBER = 2n ** 64n - 1n;

const member = ({ args }: Spelling, index: number): string => asMember(`$${index}`, nth(args, index).type);

function checkedMember(call: Spelling): string {
  const fault = `error('to_bitmap_with_check takes a number from 0 to ${LARGEST_MEMBER}, not ' || ${cast('$0', STRING)})`;
  return `CASE WHEN $0 IS NULL THEN [] ELSE [coalesce(${member(call, 0)}, ${fault})] END`;
}

const encode = callback('bitmap_to_base64', ['ubigint[]'], 'text', (members) => bitmapBase64(members as bigint[]));
const decode = callback('bitmap_from_base64', ['text'], 'ubigint[]', bitmapRuns);

/** The engine spells the runs out, so that JavaScript never holds much more than the text. */
function fromBase64(): string {
  const run = `list_transform(range(${cast('runs[place + 1]', BIGINT)}), lambda step: first + CAST(step AS UBIGINT))`;
  const each = `list_transform(range(1, len(runs), 2), lambda place: ${using('first', 'runs[place]', run)})`;
  return using('runs', decode('$0'), setOf(`flatten(${each})`));
}

/** The bitmap of the values of a list, or NULL if any cannot be a member. */
function ofAll(list: string, type: DataType): string {
  const members = `list_transform(${list}, lambda piece: ${asMember('piece', type)})`;
  return using('members', members, `CASE WHEN list_count(members) = len(members) THEN ${setOf('members')} END`);
}

function fromArray({ args }: Spelling): string {
  const { type } = nth(args, 0);
  return ofAll('$0', type.kind === 'array' ? type.element : type);
}

const fromString = (): string => ofAll(`CASE WHEN $0 = '' THEN [] ELSE string_split($0, ',') END`, STRING);

/** The members of `$0` for which `test` holds. It knows `$1`, `$2` and so on as `given.a1`, `given.a2`. */
function filtered(operands: readonly string[], test: string): string {
  const fields = operands.map((operand, index) => `a${index + 1}: ${operand}`).join(', ');
  return using('given', `{members: $0, ${fields}}`, `list_filter(given.members, lambda member: ${test})`);
}

/** Mentions the bitmap once, so that the writer need not copy it for each row. Unlike AND, a product keeps NULL. */
function contains(call: Spelling): string {
  const found = `list_contains($0, coalesce(${member(call, 1)}, 0))`;
  return `${cast(found, INT)} * ${cast(`$1 BETWEEN 0 AND ${LARGEST_MEMBER}`, INT)} = 1`;
}

function subBitmap(): string {
  const start = 'CASE WHEN $1 < 0 THEN len($0) + $1 ELSE $1 END';
  const slice = `list_slice($0, ${start} + 1, ${start} + least($2, len($0)))`;
  return `CASE WHEN $2 > 0 AND $1 > -len($0) AND $1 < len($0) THEN ${slice} END`;
}

/** A set operation, and the function that counts its result. */
function operation(
  names: readonly string[],
  takes: string,
  summary: string,
  spell: (bitmaps: string[]) => string,
): FunctionDefinition[] {
  const [name = ''] = names;
  return [
    scalar(`${names.join('|')}(${takes}) -> bitmap`, summary, ({ args }) => spell(markers(args))),
    rewrite(
      `${names.map((each) => `${each}_count`).join('|')}(${takes}) -> bigint`,
      `The size of \`${name}\`; 0 where that is NULL`,
      (args, { call }) => call('bitmap_count', call(name, ...args)),
    ),
  ];
}

const SEVERAL = 'bitmap, bitmap...';

export const BITMAPS = [
  scalar('bitmap_empty() -> bitmap', 'The bitmap with no members', '[]'),
  scalar('to_bitmap(member) -> bitmap', 'The bitmap of one member; empty for NULL or any other value', (call) =>
    setOfOne(member(call, 0)),
  ),
  scalar(
    'to_bitmap_with_check(member) -> bitmap',
    'The bitmap of one member; empty for NULL, and an error for any other value',
    checkedMember,
  ),
  scalar('bitmap_hash(text) -> bitmap', 'The bitmap of a 32-bit MurmurHash3; empty for NULL', setOfOne(murmur32('$0'))),
  scalar(
    'bitmap_hash64(text) -> bitmap',
    'The bitmap of a 64-bit MurmurHash3; empty for NULL',
    setOfOne(murmur64('$0')),
  ),
  scalar('bitmap_from_string(text) -> bitmap', 'The members between commas; NULL if any is not one', fromString()),
  scalar('bitmap_to_string(bitmap) -> text', 'The members in order, between commas', `array_to_string($0, ',')`, {
    bind: (args, { self }) => self(args, STRING),
  }),
  scalar('bitmap_from_array(array<member>) -> bitmap', 'The elements as members; NULL if any is not one', fromArray),
  scalar('bitmap_to_array(bitmap) -> array<bigint>', 'The members in order', '$0'),
  scalar(
    'bitmap_to_base64(bitmap) -> string',
    "Doris's serial form, in Base64",
    encode(boundedList('$0', 'bitmap_to_base64', 'members')),
  ),
  scalar('bitmap_from_base64(text) -> bitmap', 'The reverse; NULL for any other text', fromBase64()),
  scalar('bitmap_count(bitmap) -> bigint', 'The number of members; 0 for NULL', 'coalesce(len($0), 0)'),
  scalar('bitmap_min(bitmap) -> bigint', 'The smallest member; NULL if there is none', 'list_first($0)'),
  scalar('bitmap_max(bitmap) -> bigint', 'The largest member; NULL if there is none', 'list_last($0)'),
  scalar('bitmap_contains(bitmap, largeint) -> boolean', 'Whether a number is a member', contains),
  scalar('bitmap_has_any(bitmap, bitmap) -> boolean', 'Whether the two share a member', 'list_has_any($0, $1)'),
  scalar(
    'bitmap_has_all(bitmap, bitmap) -> boolean',
    'Whether the first holds all of the second',
    'list_has_all($0, $1)',
  ),
  ...operation(['bitmap_and'], SEVERAL, 'The members of all', (bitmaps) => unlessNull(bitmaps, intersection(bitmaps))),
  ...operation(
    ['bitmap_or'],
    SEVERAL,
    'The members of any; NULL only if all are NULL',
    (bitmaps) => `CASE WHEN coalesce($*) IS NOT NULL THEN ${setOf(joined(bitmaps))} END`,
  ),
  ...operation(['bitmap_xor'], SEVERAL, 'The members of an odd number of them', (bitmaps) =>
    unlessNull(bitmaps, occurringOddly(joined(bitmaps))),
  ),
  ...operation(['bitmap_and_not', 'bitmap_andnot'], 'bitmap, bitmap', 'The members of the first alone', (bitmaps) =>
    unlessNull(bitmaps, difference('$0', '$1')),
  ),
  rewrite('bitmap_not(bitmap, bitmap) -> bitmap', 'The same as `bitmap_and_not`', (args, { call }) =>
    call('bitmap_and_not', ...args),
  ),
  scalar('bitmap_remove(bitmap, largeint) -> bitmap', 'The bitmap without a number', (call) =>
    unlessNull(['$1'], filtered([member(call, 1)], 'member IS DISTINCT FROM given.a1')),
  ),
  scalar(
    'sub_bitmap(bitmap, bigint, bigint) -> bitmap',
    'At most n members from an offset, which counts from the end if negative; NULL unless n is positive and the offset, without its sign, is below the size',
    subBitmap(),
  ),
  scalar(
    'bitmap_subset_in_range(bitmap, bigint, bigint) -> bitmap',
    'The members from one number to just below another; NULL if the range is empty or starts below 0',
    `CASE WHEN $1 >= 0 AND $1 < $2 THEN ${filtered(['$1', '$2'], 'member >= given.a1 AND member < given.a2')} END`,
  ),
  scalar(
    'bitmap_subset_limit(bitmap, bigint, bigint) -> bitmap',
    'From a number on, at most n members; NULL if either is negative',
    `CASE WHEN $1 >= 0 AND $2 >= 0 THEN list_slice(${filtered(['$1'], 'member >= given.a1')}, 1, least($2, len($0))) END`,
  ),
];
