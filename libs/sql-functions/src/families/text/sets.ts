import { scalar, type Spelling } from '../../definition';
import { markers, unlessNull, using } from '../../sql/fragments';
import { joined } from './characters';
import { limited } from './growth';

const BITS = 64;

function makeSet({ args }: Spelling): string {
  const members = markers(args).slice(1, BITS + 1);
  const chosen = members.map((member, bit) => `CASE WHEN ($0 >> ${bit}) & 1 = 1 THEN ${member} END`);
  return unlessNull(['$0'], `concat_ws(',', ${chosen.join(', ')})`);
}

/** A number that 64 bits cannot hold stands for the nearest BIGINT. */
function exportSet({ args }: Spelling): string {
  const [, , , separator = `','`, wanted = String(BITS)] = markers(args);
  const bits = `CASE WHEN $0 >= ${2n ** 64n} THEN ${2n ** 63n - 1n} WHEN $0 < -${2n ** 63n} THEN ${2n ** 63n} WHEN $0 < 0 THEN $0 + ${2n ** 64n} ELSE $0 END`;
  const count = `CASE WHEN ${wanted} BETWEEN 0 AND ${BITS} THEN ${wanted} ELSE ${BITS} END`;
  const size = `${count} * (greatest(strlen($1), strlen($2)) + strlen(${separator}))`;
  const texts = `list_transform(range(${limited('export_set', [size], count)}), lambda place: CASE WHEN (bits >> place) & 1 = 1 THEN $1 ELSE $2 END)`;
  return unlessNull(markers(args), using('bits', bits, joined(texts, separator)));
}

export const SETS = [
  scalar(
    'find_in_set(text, text) -> int',
    'The position in a comma-separated list, or 0',
    unlessNull(['$0', '$1'], `coalesce(list_position(string_split($1, ','), $0), 0)`),
  ),
  scalar(
    'elt(int, text...) -> text',
    'The nth of the texts',
    ({ args }) => `CASE WHEN $0 > 0 THEN [${markers(args).slice(1).join(', ')}][$0] END`,
  ),
  scalar('make_set(bigint, text...) -> text', 'The texts whose bits are set, joined by commas', makeSet),
  scalar(
    'export_set(largeint, text, text, [text], [int]) -> text',
    'One of two texts for each bit, lowest first, with a separator and a number of bits',
    exportSet,
  ),
];
