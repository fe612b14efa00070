import { literal } from '@thetis/query-tree';
import {
  BIGINT,
  decimal,
  type DecimalType,
  DOUBLE,
  INT,
  isFloating,
  isInteger,
  LARGEINT,
  MAX_DECIMAL_PRECISION,
} from '@thetis/types';
import { constantOf, nth } from '../../arguments';
import { castTo } from '../../conversion/cast-to';
import { asDecimal, widerInteger } from '../../conversion/common-type';
import { type ScalarFunction, scalar, type Spelling } from '../../definition';
import { scaled, unscaled, widestDecimal } from '../../sql/decimal';
import { cast, using } from '../../sql/fragments';

interface Rule {
  /** A double, rounded to a whole number. */
  readonly whole: (sql: string) => string;
  /** Whether the digits `n` move away from zero, when `rest` is what they have over a multiple of `step`. */
  readonly away: string;
  /** DuckDB's own function, if it is exact for a decimal at this many places. */
  readonly native?: (places: number) => string | undefined;
}

const clamp = (value: number, most: number): number => Math.min(Math.max(value, 0), most);

const bind: ScalarFunction['bind'] = (args, { self }) => {
  const [value, places = literal(INT, '0')] = [nth(args, 0), args[1]];
  const { type } = value;
  const at = castTo(places, INT);
  if (isFloating(type)) return self([castTo(value, DOUBLE), at], DOUBLE);
  if (isInteger(type)) return self([value, at], widerInteger(type, BIGINT));
  const { precision, scale } = asDecimal(type);
  // Only an integer literal sets the scale of the result.
  const fixed = isInteger(places.type) ? constantOf(places) : undefined;
  const kept = fixed === undefined ? scale : clamp(Number(fixed), scale);
  const carry = kept === scale && !(Number(fixed) >= scale) ? 1 : 0;
  return self([value, at], decimal(Math.min(precision + carry, MAX_DECIMAL_PRECISION), kept));
};

function spell(rule: Rule, { type, args }: Spelling): string {
  const places = Number(constantOf(args[1]));
  if (type.kind === 'double') return places === 0 ? rule.whole('$0') : roundDouble(rule);
  const from = nth(args, 0).type;
  const source = asDecimal(from);
  if (places >= source.scale) return cast('$0', type);
  if (from.kind !== 'decimal') return roundDigits(rule, cast('$0', LARGEINT), source);
  const native = places >= 0 ? rule.native?.(places) : undefined;
  return cast(
    native ?? scaled(roundDigits(rule, cast(unscaled('$0', source), LARGEINT), source), widestDecimal(source.scale)),
    type,
  );
}

function roundDouble({ whole }: Rule): string {
  const factor = 'pow(10, least(abs(CAST($1 AS BIGINT)), 308))';
  const coarse = `WHEN $1 < 0 THEN ${whole(`($0 / ${factor})`)} * ${factor}`;
  // From 2^53 on, a double has no fraction left to round.
  const fine = `WHEN $1 <= 308 AND abs($0 * ${factor}) < 9007199254740992 THEN ${whole(`($0 * ${factor})`)} / ${factor}`;
  return `CASE ${coarse} ${fine} WHEN $1 IS NOT NULL THEN $0 END`;
}

function roundDigits({ away }: Rule, digits: string, { scale }: DecimalType): string {
  const dropped = `least(${scale} - CAST($1 AS BIGINT), ${MAX_DECIMAL_PRECISION})`;
  const step = `CASE WHEN $1 IS NOT NULL THEN CAST('1' || repeat('0', ${dropped}) AS HUGEINT) END`;
  const body = `n - rest + CASE WHEN ${away} THEN sign(rest) * step ELSE 0 END`
    .replaceAll('rest', '(n % step)')
    .replace(/\b(n|step)\b/g, `r['$1']`);
  return using('r', `struct_pack(n := ${digits}, step := ${step})`, body);
}

function rounding(names: string, summary: string, rule: Rule): ScalarFunction {
  return scalar(`${names}(number, [any]) -> number`, summary, (call) => spell(rule, call), { bind });
}

export const ROUNDING = [
  rounding('round|dround', 'Rounds to a number of places, halves away from zero', {
    whole: (sql) => `round(${sql})`,
    away: 'abs(rest) >= step - abs(rest)',
    native: (places) => `round($0, ${places})`,
  }),
  rounding('round_bankers', 'Rounds to a number of places, halves to the even digit', {
    whole: (sql) => `CASE WHEN abs(${sql} - trunc(${sql})) = 0.5 THEN 2 * round(${sql} / 2) ELSE round(${sql}) END`,
    away: 'abs(rest) > step - abs(rest) OR (abs(rest) = step - abs(rest) AND n // step % 2 <> 0)',
  }),
  rounding('floor|dfloor', 'Rounds down to a number of places', {
    whole: (sql) => `floor(${sql})`,
    away: 'rest < 0',
    native: (places) => (places === 0 ? 'floor($0)' : undefined),
  }),
  rounding('ceil|ceiling|dceil', 'Rounds up to a number of places', {
    whole: (sql) => `ceil(${sql})`,
    away: 'rest > 0',
    native: (places) => (places === 0 ? 'ceil($0)' : undefined),
  }),
  rounding('truncate', 'Rounds toward zero to a number of places', {
    whole: (sql) => `trunc(${sql})`,
    away: 'false',
    native: (places) => `trunc($0, ${places})`,
  }),
];
