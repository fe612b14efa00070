import { type Expr, isVolatile } from '@thetis/query-tree';
import type { Spelling } from '../../definition';
import { using } from '../../sql/fragments';
import { field } from '../../sql/lists';

/** Not a column, as DuckDB's lambdas cannot reach one of an outer query; nor NULL, whose type its functions forget. */
const staysInPlace = (arg: Expr): boolean =>
  arg.kind === 'literal' ? arg.value !== null : arg.kind === 'lambda' || arg.kind === 'lambda-parameter';

/**
 * A template whose arguments are computed once a row, wherever `write` mentions them. The writer alone would copy a short
 * argument into a lambda, where it is computed again for each element.
 */
export const once =
  (write: (call: Spelling, ...args: string[]) => string) =>
  (call: Spelling): string => {
    const { args } = call;
    const packed = args.flatMap((arg, index) => (staysInPlace(arg) ? [] : [`a${index} := $${index}`]));
    // DuckDB does not see what is volatile within two lambdas, and would give every row the same result.
    if (args.some((arg) => arg.kind === 'lambda' && isVolatile(arg))) packed.push('varying := random()');
    const body = write(
      call,
      ...args.map((arg, index) => (staysInPlace(arg) ? `$${index}` : field('given', `a${index}`))),
    );
    return packed.length > 0 ? using('given', `struct_pack(${packed.join(', ')})`, body) : body;
  };
