import { type Expr, literal } from '@thetis/query-tree';
import { BIGINT, DOUBLE, floatingText, type IntegerType, isInteger, LARGEINT } from '@thetis/types';
import { nth, typesOf } from '../../arguments';
import { castTo } from '../../conversion/cast-to';
import { commonType } from '../../conversion/common-type';
import { type Binding, rewrite, type ScalarFunction, scalar } from '../../definition';
import { promoted } from './arithmetic';

/** Outside its `domain` DuckDB fails, where Doris gives NULL. NaN passes through. */
function real(names: string, summary: string, domain?: string): ScalarFunction {
  const sql = `${names.replace(/\|.*/, '')}($0)`;
  return scalar(
    `${names}(double) -> double`,
    summary,
    domain ? `CASE WHEN ${domain} OR isnan($0) THEN ${sql} END` : sql,
  );
}

/** DuckDB fails for an infinite angle, where Doris gives NaN. */
const circular = (names: string, summary: string, sql: string): ScalarFunction =>
  scalar(`${names}(double) -> double`, summary, `CASE WHEN isinf($0) THEN CAST('nan' AS DOUBLE) ELSE ${sql} END`);

const constant = (name: string, summary: string, value: number): ScalarFunction =>
  rewrite(`${name}() -> double`, summary, () => literal(DOUBLE, floatingText(value, DOUBLE)));

const nextWider = (type: IntegerType): IntegerType => (type.kind === 'bigint' ? LARGEINT : promoted(type));

/** Integers take the next wider type, which holds the absolute value of each. */
function bindWider(args: readonly Expr[], { self }: Binding): Expr {
  const common = commonType(typesOf(args));
  const type = isInteger(common) ? nextWider(common) : common;
  return self(
    args.map((arg) => castTo(arg, type)),
    type,
  );
}

export const MATH = [
  scalar('abs(number) -> number', 'The absolute value; an integer takes the next wider type', 'abs($0)', {
    bind: bindWider,
  }),
  scalar('sign(number) -> tinyint', '-1, 0 or 1', 'sign($0)'),
  scalar('signbit(double) -> boolean', 'Whether the sign is a minus, as it also is for -0', 'signbit($0)'),
  scalar('isnan(double) -> boolean', 'Whether it is NaN', 'isnan($0)'),
  scalar('isinf(double) -> boolean', 'Whether it is infinite', 'isinf($0)'),
  rewrite('pmod(number, number) -> number', 'The remainder with the sign of the divisor', (args, { call }) => {
    const isWhole = args.every((arg) => isInteger(arg.type));
    const type = isWhole ? LARGEINT : DOUBLE;
    const [a, b] = [castTo(nth(args, 0), type), castTo(nth(args, 1), type)];
    const remainder = call('mod', call('add', call('mod', a, b), b), b);
    return isWhole ? castTo(remainder, commonType([BIGINT, ...typesOf(args)])) : remainder;
  }),
  rewrite('fmod(double, double) -> double', 'The remainder of doubles; NULL if b is 0', (args, { call }) =>
    call('mod', ...args),
  ),
  scalar('gcd(integer, integer) -> integer', 'The greatest common divisor', 'gcd($0, $1)', { bind: bindWider }),
  scalar('lcm(integer, integer) -> integer', 'The least common multiple', 'lcm($0, $1)', { bind: bindWider }),
  scalar(
    'factorial(bigint) -> bigint',
    'The factorial; NULL outside 0 to 20',
    'CASE WHEN $0 BETWEEN 0 AND 20 THEN factorial(CAST($0 AS INTEGER)) END',
  ),
  // DuckDB fails at 0.
  scalar(
    'gamma(double) -> double',
    'The gamma function; NaN for 0 and the negative integers',
    `CASE WHEN $0 = 0 THEN CAST('NaN' AS DOUBLE) ELSE gamma(nullif($0, 0)) END`,
  ),
  real('even', 'Rounds away from zero to an even number'),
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
  constant('g', 'Standard gravity, in metres a second squared', 9.80665),
  circular('sin', 'The sine', 'sin($0)'),
  circular('cos', 'The cosine', 'cos($0)'),
  circular('tan', 'The tangent', 'tan($0)'),
  circular('cot', 'The cotangent', '1 / tan($0)'),
  circular('sec', 'The secant', '1 / cos($0)'),
  circular('csc|cosec', 'The cosecant', '1 / sin($0)'),
  real('asin', 'The arc sine; NULL outside -1 to 1', 'abs($0) <= 1'),
  real('acos', 'The arc cosine; NULL outside -1 to 1', 'abs($0) <= 1'),
  scalar('atan(double, [double]) -> double', 'The arc tangent, or with two arguments `atan2`', 'atan($0)', {
    bind: (args, { self, call }) => (args.length === 2 ? call('atan2', ...args) : self(args)),
  }),
  scalar('atan2(double, double) -> double', 'The angle of the point (y, x)', 'atan2($0, $1)'),
  real('sinh', 'The hyperbolic sine'),
  real('cosh', 'The hyperbolic cosine'),
  real('tanh', 'The hyperbolic tangent'),
  real('asinh', 'The inverse hyperbolic sine'),
  real('acosh', 'The inverse hyperbolic cosine; NULL below 1', '$0 >= 1'),
  real('atanh', 'The inverse hyperbolic tangent; NULL unless between -1 and 1', 'abs($0) < 1'),
  real('degrees', 'Radians as degrees'),
  real('radians', 'Degrees as radians'),
];
