import { ThetisError, unsupported } from '@thetis/errors';
import { literal } from '@thetis/query-tree';
import { BIGINT, DOUBLE, floatingText, isInteger, LARGEINT } from '@thetis/types';
import { constantOf, nth } from '../../arguments';
import { castTo } from '../../conversion/cast-to';
import { rewrite, type ScalarFunction, scalar } from '../../definition';
import { promoted } from './arithmetic';

/** Outside its `domain` DuckDB fails, where Doris gives NULL. */
function real(names: string, summary: string, domain?: string): ScalarFunction {
  const sql = `${names.replace(/\|.*/, '')}($0)`;
  return scalar(`${names}(double) -> double`, summary, domain ? `CASE WHEN ${domain} THEN ${sql} END` : sql);
}

const constant = (name: string, summary: string, value: number): ScalarFunction =>
  rewrite(`${name}() -> double`, summary, () => literal(DOUBLE, floatingText(value, DOUBLE)));

export const MATH = [
  scalar('abs(number) -> number', 'The absolute value; an integer takes the next wider type', 'abs($0)', {
    bind(args, { self }) {
      const { type } = nth(args, 0);
      const result = type.kind === 'bigint' ? LARGEINT : isInteger(type) ? promoted(type) : type;
      return self([castTo(nth(args, 0), result)], result);
    },
  }),
  scalar('sign(number) -> tinyint', '-1, 0 or 1', 'sign($0)'),
  rewrite('pmod(number, number) -> number', 'The remainder with the sign of the divisor', (args, { call }) => {
    const type = args.every((arg) => isInteger(arg.type)) ? BIGINT : DOUBLE;
    const [a, b] = [castTo(nth(args, 0), type), castTo(nth(args, 1), type)];
    return call('mod', call('add', call('mod', a, b), b), b);
  }),
  scalar('pow|power|dpow|fpow(double, double) -> double', 'a to the power of b', 'pow($0, $1)'),
  real('sqrt|dsqrt', 'The square root; NULL below 0', '$0 >= 0'),
  real('cbrt', 'The cube root'),
  real('exp|dexp', 'e to a power'),
  real('ln|dlog1', 'The natural logarithm; NULL unless positive', '$0 > 0'),
  real('log2', 'The logarithm to base 2', '$0 > 0'),
  real('log10|dlog10', 'The logarithm to base 10', '$0 > 0'),
  // DuckDB's log(x) has base 10.
  scalar(
    'log(double, [double]) -> double',
    '`log(base, x)`, or the natural logarithm',
    'CASE WHEN $0 > 0 AND $0 <> 1 AND $1 > 0 THEN ln($1) / ln($0) END',
    {
      bind: (args, { self, call }) => (args.length === 1 ? call('ln', ...args) : self(args)),
    },
  ),
  constant('pi', 'The number π', Math.PI),
  constant('e', 'The base of natural logarithms', Math.E),
  real('sin', 'The sine'),
  real('cos', 'The cosine'),
  real('tan', 'The tangent'),
  real('cot', 'The cotangent'),
  real('asin', 'The arc sine; NULL outside -1 to 1', 'abs($0) <= 1'),
  real('acos', 'The arc cosine; NULL outside -1 to 1', 'abs($0) <= 1'),
  real('atan', 'The arc tangent'),
  scalar('atan2(double, double) -> double', 'The angle of the point (y, x)', 'atan2($0, $1)'),
  real('sinh', 'The hyperbolic sine'),
  real('cosh', 'The hyperbolic cosine'),
  real('tanh', 'The hyperbolic tangent'),
  real('degrees', 'Radians as degrees'),
  real('radians', 'Degrees as radians'),
  scalar(
    'rand|random([bigint], [bigint]) -> double or bigint',
    'A random number from 0 up to 1, or an integer between two literals; a seed is refused',
    ({ args }) =>
      args.length === 0 ? 'random()' : '$0 + CAST(floor(random() * (CAST($1 AS DOUBLE) - $0 + 1)) AS HUGEINT)',
    {
      volatile: true,
      bind(args, { self }) {
        if (args.length === 0) return self(args, DOUBLE);
        if (args.length === 1) throw unsupported('rand with a seed');
        if (Number(constantOf(args[0])) <= Number(constantOf(args[1]))) return self(args, BIGINT);
        throw new ThetisError('invalid-argument', 'The bounds of rand must be literals, the lower one first');
      },
    },
  ),
  scalar('bin(bigint) -> text', "The binary digits, in two's complement", 'bin($0)'),
];
