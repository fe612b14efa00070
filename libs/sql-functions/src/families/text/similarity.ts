import { callback } from '../../callback';
import { scalar } from '../../definition';
import { unlessNull, using } from '../../sql/fragments';
import { isAscii } from './characters';
import { editDistance } from './edit-distance';
import { limited } from './growth';

const { raw } = String;

const MOST_CELLS = 2 ** 24;

const distanceInCharacters = callback('edit_distance', ['text', 'text', 'boolean'], 'int', editDistance);

/** DuckDB compares bytes. */
function distance(engineName: string, swaps: boolean): string {
  const refusal = `error('The texts are too long for an edit distance: the product of their lengths passes ${MOST_CELLS}')`;
  const first = `CASE WHEN (length($0) + 2) * (length($1) + 2) > ${MOST_CELLS} THEN ${refusal} ELSE $0 END`;
  return `CASE WHEN ${isAscii('$0')} AND ${isAscii('$1')} THEN ${engineName}(${first}, $1) ELSE ${distanceInCharacters(first, '$1', String(swaps))} END`;
}

function hamming(): string {
  const pairs = `list_zip(string_split($0, ''), string_split($1, ''))`;
  const refusal = `error('hamming_distance takes two texts of the same length')`;
  return `CASE WHEN length($0) <> length($1) THEN ${refusal} WHEN length($0) = length($1) THEN len(list_filter(${pairs}, lambda pair: pair[1] <> pair[2])) END`;
}

/** As in Doris, a gram is a run of bytes. */
function sharedGrams(): string {
  const gramsOf = (text: string): string => {
    const count = limited('ngram_search', [`(strlen(${text}) - $2) * $2`], `strlen(${text}) - $2 + 1`);
    return `list_distinct(list_transform(range(${count}), lambda start: encode(${text})[start + 1:start + $2]))`;
  };
  const share = `2 * len(list_intersect(grams[1], grams[2])) / (len(grams[1]) + len(grams[2]))`;
  const score = using('grams', `[${gramsOf('$0')}, ${gramsOf('$1')}]`, share);
  const refusal = `error('The gram length of ngram_search must be positive')`;
  return unlessNull(
    ['$0', '$1', '$2'],
    `CASE WHEN $2 < 1 THEN ${refusal} WHEN least(strlen($0), strlen($1)) < $2 THEN 0 ELSE ${score} END`,
  );
}

/** Vowels become 0, and part equal sounds. H and W come last and have no digit, as they part nothing. */
const LETTERS = 'BFPVCGJKQSXZDTLMNRAEIOUYHW';
const SOUNDS = '111122222222334556000000';

/** As in Doris, a character beyond ASCII is an error only if it comes before the code is complete. */
function soundex(): string {
  const letters = raw`upper(regexp_replace($0, '[^[:ascii:]].*|[^A-Za-z]', '', 'gs'))`;
  const sounds = `translate(left(word, 1), '${LETTERS}', '${SOUNDS}00') || translate(word[2:], '${LETTERS}', '${SOUNDS}')`;
  const distinct = raw`regexp_replace(${sounds}, '(0)+|(1)+|(2)+|(3)+|(4)+|(5)+|(6)+', '\1\2\3\4\5\6\7', 'g')`;
  const code = using('word', letters, `left(word, 1) || replace(substring(${distinct}, 2), '0', '')`);
  const refusal = `error('soundex takes only ASCII text')`;
  return using(
    'code',
    code,
    `CASE WHEN length(code) < 4 AND NOT ${isAscii('$0')} THEN ${refusal} WHEN code = '' THEN '' ELSE rpad(code, 4, '0') END`,
  );
}

export const SIMILARITIES = [
  scalar(
    'levenshtein|levenshtein_distance|edit_distance(text, text) -> int',
    'The fewest insertions, deletions and substitutions of characters between two texts',
    distance('levenshtein', false),
  ),
  scalar(
    'damerau_levenshtein_distance(text, text) -> int',
    'As `levenshtein`, but swapping two neighbours is one edit',
    distance('damerau_levenshtein', true),
  ),
  scalar('hamming_distance(text, text) -> bigint', 'The places where two texts of one length differ', hamming()),
  scalar('ngram_search(text, text, int) -> double', 'The share of n-grams in common, from 0 to 1', sharedGrams()),
  scalar('soundex(text) -> text', 'A letter and three digits for the sound of an English word', soundex()),
];
