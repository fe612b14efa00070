import { ThetisError } from '@thetis/errors';
import { type Expr, FALSE, type SetFunction, TRUE } from '@thetis/query-tree';
import { type DataType, isText } from '@thetis/types';
import { constantOf, nth, requireConstant, typesOf } from '../../arguments';
import { castTo, exactLiteral } from '../../conversion/cast-to';
import { commonType } from '../../conversion/common-type';
import { analytic, type FunctionDefinition } from '../../definition';
import { markers } from '../../sql/fragments';
import { atLeastOne, settings } from './settings';

/** DuckDB would look the other way. */
const OFFSET = `CASE WHEN $1 < 0 THEN error('The offset of lag or lead must not be negative') ELSE $1 END`;

/** The argument at `index` counts from 1. The template checks what is no literal. */
function counted(call: SetFunction, index: number, what: string): SetFunction {
  const count = nth(call.args, index);
  if (count.kind !== 'literal' || Number(count.value) >= 1) return settings({ [index]: what })(call);
  throw new ThetisError('invalid-argument', `The ${what} of ${call.name} must be at least 1`);
}

const skipping = (flag: Expr | undefined): string => (constantOf(flag) === '1' ? ' IGNORE NULLS' : '');

/** Whether a default becomes a value of the column's type, and does not widen it. */
function takesTypeOf(fallback: Expr, type: DataType): boolean {
  if (isText(fallback.type)) return !isText(type) && type.kind !== 'null';
  return fallback.kind === 'literal' && exactLiteral(fallback, type) !== undefined;
}

function neighbour(name: string, where: string): FunctionDefinition {
  return analytic(
    `${name}(any, [bigint], [any]) -> same`,
    `The value some rows ${where}, or a default`,
    ({ args }) =>
      `${name}(${markers(args)
        .map((marker) => (marker === '$1' ? OFFSET : marker))
        .join(', ')})$OVER`,
    {
      bind(call) {
        const [value, offset, fallback] = [nth(call.args, 0), call.args[1], call.args[2]];
        if (!offset || !fallback) return call;
        const type = takesTypeOf(fallback, value.type) ? value.type : commonType(typesOf([value, fallback]));
        return { ...call, type, args: [castTo(value, type), offset, castTo(fallback, type)] };
      },
    },
  );
}

/** `IGNORE NULLS` becomes the second argument, which says the same. */
function edge(name: string, which: string): FunctionDefinition {
  return analytic(
    `${name}(any, [boolean]) -> same`,
    `The ${which} value of the frame; true, or \`IGNORE NULLS\`, skips NULL`,
    ({ args }) => `${name}($0${skipping(args[1])})$OVER`,
    {
      accepts: ['ignoreNulls'],
      bind(call, { ignoreNulls }) {
        const skips = ignoreNulls || requireConstant(call.args[1] ?? FALSE, `second argument of ${name}`) === '1';
        return { ...call, args: [nth(call.args, 0), skips ? TRUE : FALSE] };
      },
    },
  );
}

export const WINDOWS = [
  analytic('row_number() -> bigint', 'The number of the row, from 1', 'row_number()$OVER'),
  analytic('rank() -> bigint', 'The rank, with gaps after ties', 'rank()$OVER'),
  analytic('dense_rank() -> bigint', 'The rank, without gaps', 'dense_rank()$OVER'),
  analytic('percent_rank() -> double', 'The rank as a fraction from 0 to 1', 'percent_rank()$OVER'),
  analytic('cume_dist() -> double', 'The share of rows up to this one and its ties', 'cume_dist()$OVER'),
  analytic(
    'ntile(bigint) -> bigint',
    'The number of the bucket, among n of equal size',
    `ntile(${atLeastOne('$0', 'argument of ntile')})$OVER`,
    { bind: (call) => counted(call, 0, 'argument') },
  ),
  neighbour('lag', 'before'),
  neighbour('lead', 'after'),
  edge('first_value', 'first'),
  edge('last_value', 'last'),
  analytic(
    'nth_value(any, bigint) -> same',
    'The nth value of the frame; `IGNORE NULLS` counts only the others',
    ({ args }) => `nth_value($0, ${atLeastOne('$1', 'position of nth_value')}${skipping(args[2])})$OVER`,
    {
      accepts: ['ignoreNulls'],
      bind: (call, { ignoreNulls }) =>
        counted({ ...call, args: [...call.args, ignoreNulls ? TRUE : FALSE] }, 1, 'position'),
    },
  ),
];
