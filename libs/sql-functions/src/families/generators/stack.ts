import { ThetisError } from '@thetis/errors';
import { type Expr, literal } from '@thetis/query-tree';
import { isInteger, NULL_TYPE } from '@thetis/types';
import { nth, requireConstant } from '../../arguments';
import { type Binding, rewrite } from '../../definition';
import { generator } from './generator';

/** Each row is written out in the engine's SQL, also one that only pads. */
const MOST_ROWS = 10_000;

/** An array for each column, side by side. */
function bindStack(args: readonly Expr[], { call }: Binding): Expr {
  const [count, values] = [nth(args, 0), args.slice(1)];
  const height = Number(requireConstant(count, 'number of rows of stack'));
  if (!isInteger(count.type) || height < 1 || height > MOST_ROWS) {
    throw new ThetisError('invalid-argument', `The number of rows of stack must be an integer from 1 to ${MOST_ROWS}`);
  }
  const width = Math.ceil(values.length / height);
  const cell = (row: number, column: number): Expr => values[row * width + column] ?? literal(NULL_TYPE, null);
  const columns = Array.from({ length: width }, (_, column) =>
    call('array', ...Array.from({ length: height }, (_, row) => cell(row, column))),
  );
  return call('explode', ...columns);
}

export const STACK = generator(
  rewrite(
    'stack(any, any...) -> rows',
    `The values laid out in a literal number of rows, up to ${MOST_ROWS}, one row after another; NULL pads the end`,
    bindStack,
  ),
);
