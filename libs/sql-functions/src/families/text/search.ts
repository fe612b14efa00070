import { nth } from '../../arguments';
import { scalar, type Spelling } from '../../definition';
import { unlessNull } from '../../sql/fragments';
import { occurrences } from './characters';

function countSubstrings({ args }: Spelling): string {
  const text = args.length === 2 ? '$0' : `CASE WHEN $2 < 1 THEN left($0, 0) ELSE substring($0, $2) END`;
  return `CASE WHEN $1 = '' AND ${text} IS NOT NULL THEN 0 ELSE ${occurrences(text, '$1')} END`;
}

/** Doris counts these positions in bytes, and reads NULL as empty. */
function allPositions(): string {
  const found = `instr(coalesce($0, ''), coalesce(needle, ''))`;
  const position = `CASE WHEN ${found} <= 1 THEN ${found} ELSE strlen(left($0, ${found} - 1)) + 1 END`;
  return `list_transform(coalesce($1, []), lambda needle: ${position})`;
}

export const SEARCHES = [
  scalar('instr(text, text) -> int', 'The position of the second text in the first, or 0', 'instr($0, $1)'),
  scalar(
    'locate|position(text, text, [int]) -> int',
    'The position of the first text in the second, from a position on, or 0',
    unlessNull(
      ['$0', '$1', '$2'],
      `CASE WHEN $2 BETWEEN 1 AND greatest(length($1), 1) AND contains(substring($1, $2), $0) THEN instr(substring($1, $2), $0) + $2 - 1 ELSE 0 END`,
    ),
    { bind: (args, { self, call }) => (args.length === 2 ? call('instr', nth(args, 1), nth(args, 0)) : self(args)) },
  ),
  scalar(
    'multi_search_all_positions(text, array<text>) -> array<int>',
    'The position, in bytes, of each element in the text, or 0',
    allPositions(),
  ),
  scalar(
    'count_substrings(text, text, [int]) -> int',
    'How often the second text occurs without overlapping, from a position on',
    countSubstrings,
  ),
  scalar('starts_with(text, text) -> boolean', 'Whether the first text starts with the second', 'starts_with($0, $1)'),
  scalar('ends_with(text, text) -> boolean', 'Whether the first text ends with the second', 'ends_with($0, $1)'),
  scalar(
    'strcmp(text, text) -> tinyint',
    '-1, 0 or 1, by the order of the bytes',
    'CAST($0 > $1 AS TINYINT) - CAST($0 < $1 AS TINYINT)',
  ),
];
