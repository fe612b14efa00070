import { ThetisError } from '@thetis/errors';
import { constantOf, requireChoice } from '../../arguments';
import { callback } from '../../callback';
import { type ScalarFunction, scalar, type Spelling } from '../../definition';
import { unlessNull, using } from '../../sql/fragments';
import { occurrences } from './characters';
import { limited } from './growth';
import { findMatches, groupsIn } from './look-around';

const { raw } = String;

// Throughout, the option `s` lets a dot match a newline, as it does in Doris.

/** DuckDB reaches no further. */
const LAST_GROUP = 9;
const LOOKS_AROUND = raw`(^|[^\\])(\\\\)*\(\?<?[=!]`;

const firstMatch = callback('first_match', ['text', 'text'], 'text[]', (text, pattern) => {
  return findMatches(text, pattern, 1)[0] ?? [];
});

const firstGroups = callback('first_groups', ['text', 'text'], 'text[]', (text, pattern) =>
  findMatches(text, pattern, Infinity).flatMap(([whole, group]) => (whole === '' || group === undefined ? [] : group)),
);

const chosenGroups = callback('chosen_groups', ['text', 'text', 'bigint'], 'text[]', (text, pattern, group) => {
  const last = groupsIn(pattern);
  if (group < 0 || group > last) {
    throw new ThetisError(
      'invalid-argument',
      `The group of regexp_extract_all must be from 0 to ${last}, not ${group}`,
    );
  }
  return findMatches(text, pattern, Infinity).flatMap((match) => (match[0] === '' ? [] : (match[Number(group)] ?? '')));
});

/** DuckDB refuses a constant pattern that looks around even in a branch that no row takes. */
function byPattern({ args }: Spelling, plain: string, lookingAround: string): string {
  const pattern = constantOf(args[1]);
  if (pattern !== undefined) return /\(\?<?[=!]/.test(pattern.replace(/\\./gs, '_')) ? lookingAround : plain;
  return `CASE WHEN regexp_matches($1, '${LOOKS_AROUND}') THEN ${lookingAround} ELSE ${plain} END`;
}

/** The groups of the pattern `$1`: its parentheses, less those that are escaped, in a class, or do not capture. */
function groupCount(): string {
  const inert = raw`\\Q.*?(\\E|$)|\\.|\[\^?\]?(\[:\^?\w+:\]|\\.|[^]])*\]|\(\?[^P<]`;
  return `length(regexp_replace($1, '${inert}|([(])|.', '\\3', 'gs'))`;
}

/** DuckDB takes only a constant group. `missing` is the answer where there is no such match or group. */
function extract(call: Spelling, missing: `''` | 'NULL'): string {
  const byCallback = `CASE WHEN $2 >= 0 THEN ${firstMatch('$0', '$1')}[CAST($2 AS BIGINT) + 1] END`;
  const of = (group: number): string => {
    const found = `regexp_extract($0, $1, ${group}, 's')`;
    if (missing !== 'NULL') return found;
    return `CASE WHEN ${group} <= ${groupCount()} AND regexp_matches($0, $1, 's') THEN ${found} END`;
  };
  const groups = Array.from({ length: LAST_GROUP + 1 }, (_, group) => group);
  const fixed = Number(constantOf(call.args[2]));
  const filled = unlessNull(['$0', '$1', '$2'], `coalesce(${byCallback}, ${missing})`);
  const arms = groups.map((group) => `WHEN $2 = ${group} THEN ${of(group)}`).join(' ');
  return byPattern(call, groups.includes(fixed) ? of(fixed) : `CASE ${arms} ELSE ${filled} END`, filled);
}

/** The first group of each match that is not empty. DuckDB fails on a pattern with no group. */
function extractAll(call: Spelling): string {
  const pairs = `list_zip(regexp_extract_all($0, $1, 0, 's'), regexp_extract_all($0, $1, 1, 's'))`;
  const groups = `list_transform(list_filter(${pairs}, lambda hit: hit[1] <> ''), lambda hit: coalesce(hit[2], ''))`;
  const plain = unlessNull(['$0', '$1'], `CASE WHEN ${groupCount()} > 0 THEN ${groups} ELSE [] END`);
  return byPattern(call, plain, firstGroups('$0', '$1'));
}

const quotedList = (texts: string): string =>
  using('hits', texts, `CASE WHEN len(hits) = 0 THEN '' ELSE '[''' || array_to_string(hits, ''',''') || ''']' END`);

function replacing(name: string, summary: string, options: string): ScalarFunction {
  const spell = ({ args }: Spelling): string => {
    const lenient = args.length === 4 && constantOf(args[3]) !== '';
    const replacement = lenient ? raw`regexp_replace($2, '(\\[0-9\\])|\\', '\1', 'g')` : '$2';
    const copies = `strlen($0) * ${occurrences('$2', raw`'\'`)}`;
    const matches = options.includes('g') ? `len(regexp_extract_all($0, $1, 0, 's'))` : '1';
    const growth = ['(strlen($0) + 1) * strlen($2)', `${matches} * strlen($2) + ${copies}`];
    const guarded = constantOf(args[2]) === '' ? '$2' : limited(name, growth, replacement);
    return `regexp_replace($0, $1, ${guarded}, '${options}')`;
  };
  return scalar(`${name}(text, text, text, [text]) -> text`, summary, spell, {
    bind(args, { self }) {
      const option = args[3];
      if (option && constantOf(option) !== '') requireChoice(option, `option of ${name}`, { ignore_invalid_escape: 1 });
      return self(args);
    },
  });
}

export const PATTERNS = [
  scalar('regexp|rlike(text, text) -> boolean', '`a REGEXP b`: whether an RE2 pattern matches anywhere', (call) =>
    byPattern(call, `regexp_matches($0, $1, 's')`, `len(${firstMatch('$0', '$1')}) > 0`),
  ),
  scalar(
    'multi_match_any(text, array<text>) -> tinyint',
    '1 if any of the patterns matches, and else 0, even for NULL',
    `coalesce(len(list_filter($1, lambda pattern: regexp_matches($0, pattern, 's'))) > 0, false)`,
  ),
  scalar(
    'regexp_count(text, text) -> int',
    'The number of matches that are not empty',
    `len(list_filter(regexp_extract_all($0, $1, 0, 's'), lambda hit: hit <> ''))`,
  ),
  scalar('regexp_extract(text, text, int) -> text', 'A group of the first match, or an empty text', (call) =>
    extract(call, `''`),
  ),
  scalar('regexp_extract_or_null(text, text, int) -> text', 'A group of the first match, or NULL', (call) =>
    extract(call, 'NULL'),
  ),
  scalar(
    'regexp_extract_all(text, text, [bigint]) -> text',
    "The first group of every match, or the one given, as the text `['a','b']`; empty if there is none",
    (call) => quotedList(call.args.length === 3 ? chosenGroups('$0', '$1', '$2') : extractAll(call)),
  ),
  scalar('regexp_extract_all_array(text, text) -> array<text>', 'The first group of every match', extractAll),
  replacing(
    'regexp_replace',
    'Replaces every match; `\\1` stands for a group, and the option `ignore_invalid_escape` drops other backslashes',
    'gs',
  ),
  replacing('regexp_replace_one', 'As `regexp_replace`, for the first match only', 's'),
];
