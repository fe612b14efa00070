import { isDeepStrictEqual } from 'node:util';
import { unsupported } from '@thetis/errors';
import { literal, type SetFunction } from '@thetis/query-tree';
import { STRING } from '@thetis/types';
import { constantOf, nth } from '../../arguments';
import { aggregate, type Spelling } from '../../definition';
import { using } from '../../sql/fragments';
import { fields, firstOfEach } from '../../sql/lists';
import { whereKnown } from './rows';

/** With DISTINCT, DuckDB orders only by the text itself. For any other key, the repeats go after the sorting. */
function bind(call: SetFunction): SetFunction {
  const { args, distinct, orderBy } = call;
  if (orderBy.some(({ expr }) => expr.kind === 'literal')) {
    throw unsupported('A position or a constant in the ORDER BY of group_concat');
  }
  const [text, separator = literal(STRING, ',')] = [nth(args, 0), args[1]];
  const isPlain = constantOf(separator) !== undefined && orderBy.every(({ expr }) => isDeepStrictEqual(expr, text));
  if (!distinct || isPlain) return call;
  return { ...call, args: [text, separator, literal(STRING, 'distinct')], distinct: false };
}

/** DuckDB takes only a literal separator. Of others, Doris uses the first row's. */
function spell({ args }: Spelling): string {
  if (args.length === 1 || (args.length === 2 && constantOf(args[1]) !== undefined)) {
    return 'string_agg($DISTINCT $*$ORDER)$OVER';
  }
  const rows = `list({'text': $0, 'separator': $1}$ORDER)${whereKnown(['$0', '$1'])}$OVER`;
  const texts = args.length > 2 ? firstOfEach(fields('parts', 'text')) : fields('parts', 'text');
  const pieces = `list_transform(${texts}, lambda piece, turn: CASE WHEN turn = 1 THEN piece ELSE separator || piece END)`;
  return using(
    'parts',
    rows,
    using('separator', `parts[1]['separator']`, `list_aggregate(${pieces}, 'string_agg', '')`),
  );
}

export const GROUP_CONCAT = aggregate(
  'group_concat(text, [text]) -> text',
  "The values joined by a comma, or by the first row's separator. Takes `ORDER BY`",
  spell,
  { accepts: ['distinct', 'orderBy'], bind },
);
