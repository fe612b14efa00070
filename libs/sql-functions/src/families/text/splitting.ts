import { constantOf } from '../../arguments';
import { scalar, type Spelling, type Template } from '../../definition';
import { unlessNull, using } from '../../sql/fragments';
import { charactersOf, glued, reversed } from './characters';

type Cut = (text: string, separator: string, count: string) => string;

/** A negative count is a positive one in the mirror image, which matters where separators overlap. */
function fromEitherEnd(cut: Cut): Template {
  const forward = cut('$0', '$1', '$2');
  const mirror = `{'text': ${reversed('$0')}, 'separator': ${reversed('$1')}, 'count': -CAST($2 AS BIGINT)}`;
  const cutMirror = using('m', mirror, cut(`m['text']`, `m['separator']`, `m['count']`));
  const backward = using('mirrored', cutMirror, reversed('mirrored'));
  return ({ args }) =>
    Number(constantOf(args[2])) >= 0 ? forward : `CASE WHEN $2 < 0 THEN ${backward} ELSE ${forward} END`;
}

/** DuckDB's split_part gives '' for a part that is missing. */
const onePart: Cut = (text, separator, count) =>
  `CASE WHEN ${count} > 0 AND contains(${text}, ${separator}) THEN CASE WHEN ${separator} = '' THEN '' ELSE string_split(${text}, ${separator})[${count}] END END`;

const leadingParts: Cut = (text, separator, count) => {
  const extent = `length(${glued(`string_split(${text}, ${separator})[:${count}]`)}) + (${count} - 1) * length(${separator})`;
  const kept = `CASE WHEN ${count} = 0 OR ${separator} = '' THEN '' ELSE left(${text}, least(${extent}, length(${text}))) END`;
  return unlessNull([text, separator, count], kept);
};

/** As in Doris, an empty match ends the splitting, and so does the limit. The rest is then the last part. */
function splitByPattern({ args }: Spelling): string {
  const mostCuts = args.length === 3 ? 'CASE WHEN $2 > 0 THEN $2 - 1 END' : 'NULL';
  const pieces = (parts: string, separators: string): string => `{'parts': ${parts}, 'separators': ${separators}}`;
  const byPattern = pieces(`regexp_split_to_array($0, $1, 's')`, `regexp_extract_all($0, $1, 0, 's')`);
  const cuts = `least(len(s['parts']) - 1, list_position(s['separators'], '') - 1, ${mostCuts})`;
  const taken = `length(${glued(`s['parts'][:cuts] || s['separators'][:cuts]`)})`;
  const split = using(
    's',
    `CASE WHEN $1 = '' THEN ${pieces(charactersOf('$0'), '[]')} ELSE ${byPattern} END`,
    using('cuts', cuts, `CASE WHEN cuts < 0 THEN [] ELSE s['parts'][:cuts] || [substring($0, ${taken} + 1)] END`),
  );
  return unlessNull(args.length === 3 ? ['$0', '$1', '$2'] : ['$0', '$1'], split);
}

export const SPLITTING = [
  scalar(
    'split_part(text, text, int) -> text',
    'The nth part, from the end if negative; NULL if it or the separator is missing',
    fromEitherEnd(onePart),
  ),
  scalar(
    'substring_index(text, text, int) -> text',
    'What precedes the nth separator, or follows it if counted from the end',
    fromEitherEnd(leadingParts),
  ),
  scalar(
    'split_by_string|split(text, text) -> array<text>',
    'The parts between the separators; the characters if the separator is empty',
    unlessNull(['$1'], `CASE WHEN $0 = '' THEN [] ELSE string_split($0, $1) END`),
  ),
  scalar(
    'split_by_regexp(text, text, [int]) -> array<text>',
    'The parts between the matches of a pattern, up to a number of parts',
    splitByPattern,
  ),
];
