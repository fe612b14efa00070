import { type ComparisonOperator, comparison, type Expr, isNull, literal, logical, not } from '@thetis/query-tree';
import { BOOLEAN, DATE, type DataType, datetime, decimal, DOUBLE, INT, STRING, TINYINT } from '@thetis/types';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { mayMatch, summaryOfConstant, type Value } from './predicate';
import { predicateOf } from './scan-predicate';
import { textOfValue, valueOfText } from './value-text';

const SEEDED = { seed: 8, numRuns: 2000 };
const column = (type: DataType): Expr => ({ kind: 'column', id: 0, name: 'c', type });
const cast = (operand: Expr, type: DataType): Expr => ({ kind: 'cast', type, operand });

function keeps(filter: Expr, value: Value | null, timeZone?: string) {
  const predicate = predicateOf({ pushed: { filters: [filter] }, timeZone: timeZone ?? 'UTC' }, () => !!timeZone);
  return mayMatch(predicate, () => summaryOfConstant(value));
}

const TENTHS = decimal(12, 1);
const OPERATORS: Record<ComparisonOperator, (a: number, b: number) => boolean> = {
  '=': (a, b) => a === b,
  '<=>': (a, b) => a === b,
  '<>': (a, b) => a !== b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
};

type Truth = boolean | null;
interface Condition {
  expr: Expr;
  of(value: number | null): Truth;
}

const any = (truths: Truth[]): Truth => truths.includes(true) || (truths.includes(null) ? null : false);
const negated = (truth: Truth): Truth => (truth === null ? null : !truth);
const operand = cast(column(INT), TENTHS);
const constant = fc.option(fc.integer({ min: -6, max: 6 }).map((halves) => halves / 2));
const literalOf = (value: number | null) => literal(TENTHS, value?.toFixed(1) ?? null);

const { condition } = fc.letrec<{ condition: Condition }>((tie) => ({
  condition: fc.oneof(
    { maxDepth: 4 },
    fc
      .tuple(fc.constantFrom(...(Object.keys(OPERATORS) as ComparisonOperator[])), constant, fc.boolean())
      .map(([operator, other, flipped]) => ({
        expr: flipped
          ? comparison(operator, literalOf(other), operand)
          : comparison(operator, operand, literalOf(other)),
        of(value: number | null) {
          if (value === null || other === null) return operator === '<=>' ? value === other : null;
          return flipped ? OPERATORS[operator](other, value) : OPERATORS[operator](value, other);
        },
      })),
    fc.constant({ expr: isNull(operand), of: (value: number | null) => value === null }),
    fc.array(constant, { minLength: 1 }).map((others) => ({
      expr: { kind: 'in-list', type: BOOLEAN, operand, values: others.map(literalOf) } as const,
      of: (value: number | null) =>
        any(others.map((other) => (value === null || other === null ? null : value === other))),
    })),
    tie('condition').map(({ expr, of }) => ({ expr: not(expr), of: (value: number | null) => negated(of(value)) })),
    fc.tuple(tie('condition'), tie('condition')).map(([a, b]) => ({
      expr: logical('or', [a.expr, b.expr]),
      of: (value: number | null) => any([a.of(value), b.of(value)]),
    })),
  ),
}));

test('keeps just the integers for which a condition in decimals is true', () => {
  fc.assert(
    fc.property(condition, fc.option(fc.integer({ min: -4, max: 4 })), ({ expr, of }, value) => {
      expect(keeps(expr, value === null ? null : BigInt(value))).toBe(of(value) === true);
    }),
    SEEDED,
  );
});

test('follows no conversion that loses values', () => {
  expect(keeps(isNull(cast(column(INT), TINYINT)), 300n)).toBe(true);
  expect(keeps(comparison('=', cast(column(decimal(5, 2)), INT), literal(INT, '1')), 149n)).toBe(true);
  expect(keeps(comparison('=', cast(column(STRING), INT), literal(INT, '1')), Buffer.from('01'))).toBe(true);
});

test('takes NaN for greater than all else', () => {
  const against = (operator: ComparisonOperator) =>
    keeps(comparison(operator, column(DOUBLE), literal(DOUBLE, '1')), NaN);
  expect((['>', '<>', '<', '='] as const).map(against)).toEqual([true, true, false, false]);
});

test('reads the start of a pattern as a range', () => {
  const like: Expr = { kind: 'call', type: BOOLEAN, name: 'like', args: [column(STRING), literal(STRING, 'aÿ_%')] };
  const kept = ['aþz', 'aÿz', 'aÿ😀', 'aĀ'].map((text) => keeps(like, Buffer.from(text)));
  expect(kept).toEqual([false, true, true, false]);
});

test('keeps both instants of a time that the clocks show twice', () => {
  const filter = comparison('=', column(datetime(6)), literal(datetime(6), '2024-11-03 01:30:00'));
  const at = (zone: string) => (hour: string) =>
    keeps(filter, BigInt(Date.parse(`2024-11-03T${hour}:30Z`)) * 1000n, zone);
  expect(['01', '05', '06', '09'].map(at('America/New_York'))).toEqual([false, true, true, false]);
  expect(['05', '06', '07'].map(at('-05:00'))).toEqual([false, true, false]);
});

test('reads the date of a datetime as its whole day', () => {
  const filter = comparison('=', cast(column(datetime(6)), DATE), literal(DATE, '1969-12-31'));
  expect([-86_400_000_001n, -86_400_000_000n, -1n, 0n].map((value) => keeps(filter, value))).toEqual([
    false,
    true,
    true,
    false,
  ]);
});

test('reads back the text of any value', () => {
  const values = fc.oneof(
    fc.tuple(fc.bigInt(-62_167_219_200_000_000n, 253_402_300_799_999_999n), fc.constant(datetime(6))),
    fc.tuple(fc.bigInt(-719_528n, 2_932_896n), fc.constant(DATE)),
    fc.tuple(
      fc.bigInt(-(10n ** 37n), 10n ** 37n),
      fc.nat(38).map((scale) => decimal(38, scale)),
    ),
    fc.tuple(fc.double(), fc.constant(DOUBLE)),
  );
  fc.assert(
    fc.property(values, ([value, type]) => void expect(valueOfText(textOfValue(value, type), type)).toBe(value)),
    SEEDED,
  );
  expect([valueOfText('2023-02-29', DATE), valueOfText('1.5', INT), valueOfText('', INT)]).toEqual([
    undefined,
    undefined,
    undefined,
  ]);
});
