import { scalar } from '../../definition';
import { unlessNull } from '../../sql/fragments';
import { whenTooLarge } from './limits';
import { once } from './once';

/** DuckDB joins only by a literal, so each element brings its own separator, and the first is cut off. */
const joined = once((_, list, separator, ...standIn) => {
  const parts = `list_transform(${list}, lambda item: ${separator} || coalesce(${['item', ...standIn].join(', ')}))`;
  const text = `substr(coalesce(list_aggregate(${parts}, 'string_agg', ''), ''), length(${separator}) + 1)`;
  const added = [separator, ...standIn].map((sql) => `strlen(${sql})`).join(' + ');
  return unlessNull(
    [list, separator, ...standIn],
    `CASE ${whenTooLarge(`len(${list})`, added, 'array_join')} ELSE ${text} END`,
  );
});

export const ARRAY_TEXT = [
  scalar(
    'array_join(array<text>, text, [text]) -> string',
    'The elements with a separator between; NULL is left out, or shown as the third argument',
    joined,
  ),
];
