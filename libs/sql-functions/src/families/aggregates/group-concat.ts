import { isDeepStrictEqual } from 'node:util';
import { unsupported } from '@thetis/errors';
import { type Expr, literal, type SetFunction } from '@thetis/query-tree';
import { isText, STRING } from '@thetis/types';
import { nth, requireConstant } from '../../arguments';
import { keptLength } from '../../conversion/fold-cast';
import { orderKey } from '../../conversion/numeric-text';
import { aggregate, type Spelling } from '../../definition';

/** Whether equal texts have equal keys, so that each distinct text has one place in the order. */
function decides(text: Expr, key: Expr): boolean {
  if (isDeepStrictEqual(orderKey(text), key)) return true;
  const isWhole = text.kind === 'cast' && isText(text.type) && keptLength(text.operand.type, text.type) === undefined;
  return isWhole && decides(text.operand, key);
}

/** With DISTINCT, DuckDB orders only by the text itself. Any other key becomes an argument, and its direction another. */
function bind(call: SetFunction): SetFunction {
  const { args, distinct, orderBy } = call;
  const [text, separator = literal(STRING, ',')] = [nth(args, 0), args[1]];
  requireConstant(separator, 'separator of group_concat');
  if (orderBy.some(({ expr }) => expr.kind === 'literal')) {
    throw unsupported('A position or a constant in the ORDER BY of group_concat');
  }
  const [first] = orderBy;
  if (!distinct || !first) return call;
  if (!orderBy.every(({ expr }) => decides(text, expr))) {
    throw unsupported('group_concat(DISTINCT x) with an ORDER BY of anything but x');
  }
  if (isDeepStrictEqual(first.expr, text)) return { ...call, orderBy: [first] };
  const direction = literal(STRING, first.descending ? 'DESC' : 'ASC');
  return { ...call, args: [text, separator, first.expr, direction], orderBy: [] };
}

function spell({ args }: Spelling): string {
  if (args.length <= 2) return 'string_agg($DISTINCT $*$ORDER)$OVER';
  const sorted = `list_sort(list(DISTINCT {'key': $2, 'text': $0})$OVER, $3)`;
  return `list_aggregate(list_transform(${sorted}, lambda entry: entry['text']), 'string_agg', $1)`;
}

export const GROUP_CONCAT = aggregate(
  'group_concat(text, [text]) -> text',
  'The values joined by a comma or a literal separator; takes `ORDER BY`, with `DISTINCT` only of the value itself',
  spell,
  { accepts: ['distinct', 'orderBy'], bind },
);
