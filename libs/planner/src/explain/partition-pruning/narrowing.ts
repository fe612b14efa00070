import {
  type Comparison,
  comparison,
  type ComparisonOperator,
  type Expr,
  FALSE,
  type InList,
} from '@thetis/query-tree';
import { type DataType, INTEGER_BITS, isDateLike, isInteger, isText } from '@thetis/types';
import { type Axis, BOTTOM, type Place, TOP } from './axis';
import { type Box, clipToAny, hull, type Span } from './box';

/** Shrinks a box towards the keys for which a condition holds. It may keep too much, and never too little. */
export type Narrowing = (box: Box) => Box | undefined;

export interface KeyColumn {
  readonly name: string;
  readonly axis: Axis;
}

type Operator = Exclude<ComparisonOperator, '<=>'>;

const OPPOSITE = { '=': '<>', '<>': '=', '<': '>=', '<=': '>', '>': '<=', '>=': '<' } as const;
const MIRRORED = { '=': '=', '<>': '<>', '<': '>', '<=': '>=', '>': '<', '>=': '<=', '<=>': '<=>' } as const;
const NULLS: Span = [BOTTOM, BOTTOM];
const VALUES: Span = [BOTTOM + 1n, TOP];
const EXACT_BITS_OF_DOUBLE = 53;

const keepAll: Narrowing = (box) => box;
const keepNone: Narrowing = () => undefined;

export const allOf =
  (parts: readonly Narrowing[]): Narrowing =>
  (box) =>
    parts.reduce<Box | undefined>((rest, part) => rest && part(rest), box);

const anyOf =
  (parts: readonly Narrowing[]): Narrowing =>
  (box) =>
    parts.reduce<Box | undefined>((found, part) => hull(found, part(box)), undefined);

const within =
  (column: number, spans: readonly Span[]): Narrowing =>
  (box) =>
    clipToAny(box, column, spans);

/** Keeps the keys for which the condition can be `truth`. One that is NULL is neither true nor false. */
export function narrowingOf(condition: Expr, truth: boolean, columns: readonly KeyColumn[]): Narrowing {
  const join = (operator: 'and' | 'or', parts: readonly Expr[]): Narrowing =>
    ((operator === 'and') === truth ? allOf : anyOf)(parts.map((part) => narrowingOf(part, truth, columns)));
  switch (condition.kind) {
    case 'literal':
      return condition.value !== null && (condition.value !== FALSE.value) === truth ? keepAll : keepNone;
    case 'not':
      return narrowingOf(condition.operand, !truth, columns);
    case 'logical':
      return join(condition.operator, condition.operands);
    case 'between': {
      const { operand, low, high } = condition;
      return join('and', [comparison('>=', operand, low), comparison('<=', operand, high)]);
    }
    case 'in-list':
      return narrowList(condition, truth, columns);
    case 'is-null':
      return narrowNulls(condition.operand, truth, columns);
    case 'column':
      return narrowComparison(comparison('<>', condition, FALSE), truth, columns);
    case 'comparison':
      return narrowComparison(condition, truth, columns);
    default:
      return keepAll;
  }
}

function narrowNulls(operand: Expr, truth: boolean, columns: readonly KeyColumn[]): Narrowing {
  const index = indexOf(operand, columns);
  return index < 0 ? keepAll : within(index, [truth ? NULLS : VALUES]);
}

function narrowList({ operand, values }: InList, truth: boolean, columns: readonly KeyColumn[]): Narrowing {
  const index = indexOf(operand, columns);
  const points = new Set<bigint>();
  for (const value of values) {
    if (value.kind !== 'literal') return keepAll;
    if (value.value === null) {
      if (truth) continue;
      return keepNone;
    }
    const place = columns[index]?.axis(value.value);
    if (!place) return keepAll;
    if (place.floor === place.ceiling) points.add(place.floor);
  }
  if (index < 0) return keepAll;
  const sorted = [...points].sort((a, b) => Number(a - b));
  if (truth)
    return within(
      index,
      sorted.map((point) => [point, point]),
    );
  const gaps = [BOTTOM, ...sorted].map((point, at): Span => [point + 1n, (sorted[at] ?? TOP) - 1n]);
  return within(
    index,
    gaps.filter(([low, high]) => low <= high),
  );
}

function narrowComparison(condition: Comparison, truth: boolean, columns: readonly KeyColumn[]): Narrowing {
  const { operator, left, right } =
    condition.left.kind === 'literal'
      ? comparison(MIRRORED[condition.operator], condition.right, condition.left)
      : condition;
  if (right.kind !== 'literal') return keepAll;
  if (right.value === null) return operator === '<=>' ? narrowNulls(left, truth, columns) : keepNone;
  const index = indexOf(left, columns);
  const place = columns[index]?.axis(right.value);
  if (!place) return keepAll;
  if (operator !== '<=>') return within(index, spansOf(truth ? operator : OPPOSITE[operator], place));
  return within(index, truth ? spansOf('=', place) : [NULLS, ...spansOf('<>', place)]);
}

function spansOf(operator: Operator, place: Place): Span[] {
  const { floor, ceiling } = place;
  switch (operator) {
    case '=':
      return floor === ceiling ? [[floor, floor]] : [];
    case '<>':
      return [...spansOf('<', place), ...spansOf('>', place)];
    case '<':
      return [[VALUES[0], ceiling - 1n]];
    case '<=':
      return [[VALUES[0], floor]];
    case '>':
      return [[floor + 1n, TOP]];
    case '>=':
      return [[ceiling, TOP]];
  }
}

/** The partition column whose values an expression has, or -1. */
function indexOf(expr: Expr, columns: readonly KeyColumn[]): number {
  if (expr.kind === 'cast') return widens(expr.operand.type, expr.type) ? indexOf(expr.operand, columns) : -1;
  return expr.kind === 'column' ? columns.findIndex(({ name }) => name === expr.name) : -1;
}

/** Whether a cast keeps every value as it is. */
function widens(from: DataType, to: DataType): boolean {
  if (isText(from)) return to.kind === 'string' || ('length' in to && 'length' in from && to.length >= from.length);
  if (isDateLike(from)) return to.kind === 'datetime' && to.scale >= (from.kind === 'datetime' ? from.scale : 0);
  if (!isInteger(from) && from.kind !== 'boolean') return false;
  const bits = isInteger(from) ? INTEGER_BITS[from.kind] : 1;
  if (to.kind === 'decimal') return 10 ** (to.precision - to.scale) > 2 ** (bits - 1);
  return isInteger(to) ? INTEGER_BITS[to.kind] >= bits : to.kind === 'double' && bits <= EXACT_BITS_OF_DOUBLE;
}
