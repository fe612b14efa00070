import { ThetisError } from '@thetis/errors';
import { type Expr, isMovable, referencedColumns, type SetFunction } from '@thetis/query-tree';

// A setting is an argument that tunes an aggregate, and is the same for every row. A template may mention it anywhere.

const isConstant = (arg: Expr): boolean => isMovable(arg) && referencedColumns([arg]).size === 0;

/** A `bind` step. `names` says what the argument at each position is. */
export const settings =
  (names: Readonly<Record<number, string>>) =>
  (call: SetFunction): SetFunction => {
    for (const [index, arg] of call.args.entries()) {
      const name = names[index];
      if (name && !isConstant(arg)) {
        throw new ThetisError('invalid-argument', `The ${name} of ${call.name} must be a constant`);
      }
    }
    return call;
  };

/** `value`, or a failure if it is not NULL and `test` does not hold. */
export const checked = (value: string, test: string, fault: string): string =>
  `CASE WHEN ${value} IS NULL OR ${test} THEN ${value} ELSE error('${fault}') END`;

export const atLeastOne = (value: string, what: string): string =>
  checked(value, `${value} >= 1`, `The ${what} must be at least 1`);
