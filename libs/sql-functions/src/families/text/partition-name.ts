import { constantOf, nth, requireChoice } from '../../arguments';
import { stringLiteral } from '../../conversion/literals';
import { overload, scalar, type Spelling } from '../../definition';
import { markers, using } from '../../sql/fragments';
import { charactersOf, glued } from './characters';

const LONGEST_NAME = 50;
const UNITS = Object.fromEntries(['year', 'month', 'day', 'hour', 'minute', 'second'].map((unit) => [unit, unit]));

/** Letters, digits and the code points of the rest, and then the length. NULL is X. */
function spelled(value: string): string {
  const safe = `CASE WHEN regexp_matches(ch, '[a-zA-Z0-9]') THEN ch ELSE printf('%02x', unicode(ch)) END`;
  const body = glued(`list_transform(${charactersOf(value)}, lambda ch: ${safe})`);
  return `coalesce(CASE WHEN starts_with(${value}, '-') THEN '_' ELSE '' END || ${body} || length(${value}), 'X')`;
}

function listName({ args }: Spelling): string {
  const wrongKind = `error('The kind of auto_partition_name must be the literal range or list')`;
  const tooLong = `error('The name of a list partition cannot be longer than ${LONGEST_NAME} characters')`;
  const name = [`'p'`, ...markers(args).slice(1).map(spelled)].join(' || ');
  const checked = using('label', name, `CASE WHEN length(label) > ${LONGEST_NAME} THEN ${tooLong} ELSE label END`);
  return `CASE WHEN lower($0) = 'list' THEN ${checked} ELSE ${wrongKind} END`;
}

export const PARTITION_NAMES = [
  scalar(
    'auto_partition_name(text, text...) -> text',
    "After `'list'`, the name of the automatic partition for these values",
    listName,
  ),
  overload(
    ([kind]) => constantOf(kind)?.toLowerCase() === 'range',
    scalar(
      'auto_partition_name(text, text, datetime) -> text',
      "After `'range'` and a unit, the name of the automatic partition for a moment",
      `strftime(date_trunc($1, $2), 'p%Y%m%d%H%M%S')`,
      {
        bind(args, { self }) {
          const unit = requireChoice(nth(args, 1), 'unit of auto_partition_name', UNITS);
          return self([nth(args, 0), stringLiteral(unit), nth(args, 2)]);
        },
      },
    ),
  ),
];
