import { ThetisError } from '@thetis/errors';
import { datetime, varchar } from '@thetis/types';
import { constantOf, nth, requireChoice } from '../../arguments';
import { castTo } from '../../conversion/cast-to';
import { stringLiteral } from '../../conversion/literals';
import { scalar, type Spelling } from '../../definition';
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

function partitionName({ args }: Spelling): string {
  if (constantOf(args[0]) === 'range') return `strftime(date_trunc($1, $2), 'p%Y%m%d%H%M%S')`;
  const refusal = `error('The name of a list partition cannot be longer than ${LONGEST_NAME} characters')`;
  const name = [`'p'`, ...markers(args).slice(1).map(spelled)].join(' || ');
  return using('label', name, `CASE WHEN length(label) > ${LONGEST_NAME} THEN ${refusal} ELSE label END`);
}

export const PARTITION_NAME = scalar(
  'auto_partition_name(text, any...) -> text',
  "The name of an automatic partition, from `'range', unit, moment` or from `'list', value, …`",
  partitionName,
  {
    bind(args, { self, session }) {
      const kind = requireChoice(nth(args, 0), 'kind of auto_partition_name', { range: 'range', list: 'list' });
      if (kind === 'list') return self([stringLiteral(kind), ...args.slice(1).map((arg) => castTo(arg, varchar()))]);
      if (args.length !== 3) {
        throw new ThetisError('invalid-argument', 'For a range, auto_partition_name takes a unit and a moment');
      }
      const unit = requireChoice(nth(args, 1), 'unit of auto_partition_name', UNITS);
      return self([stringLiteral(kind), stringLiteral(unit), castTo(nth(args, 2), datetime(6), session.timeZone)]);
    },
  },
);
