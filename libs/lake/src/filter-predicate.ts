import type { ComparisonOperator, Expr } from '@thetis/query-tree';
import { type Operand, operandOf, type Span } from './operand';
import { ALWAYS, type Bound, compareValues, NEVER, type Predicate, type Value } from './predicate';

type Ordering = Exclude<ComparisonOperator, '<=>'>;

const NEGATED = { '=': '<>', '<>': '=', '<': '>=', '<=': '>', '>': '<=', '>=': '<' } as const;
const MIRRORED = { '=': '=', '<>': '<>', '<': '>', '<=': '>=', '>': '<', '>=': '<=', '<=>': '<=>' } as const;

export function combined(kind: 'and' | 'or', all: readonly Predicate[]): Predicate {
  const [neutral, decisive] = kind === 'and' ? [ALWAYS, NEVER] : [NEVER, ALWAYS];
  const [first = neutral, ...others] = all.filter((operand) => operand !== neutral);
  if (all.includes(decisive)) return decisive;
  return others.length === 0 ? first : { kind, operands: [first, ...others] };
}

const at = (value: Value): Bound => ({ value, inclusive: true });
const past = (value: Value, step: bigint): Bound =>
  typeof value === 'bigint' ? at(value + step) : { value, inclusive: false };

function among(column: string, spans: readonly Span[], wanted: boolean): Predicate {
  const values = spans.filter(({ first, last }) => compareValues(first, last) === 0).map(({ first }) => first);
  if (!wanted) return { kind: 'not-in', column, values };
  const ranges = spans
    .filter(({ first, last }) => compareValues(first, last) < 0)
    .map(({ first, last }): Predicate => ({ kind: 'range', column, low: at(first), high: at(last) }));
  return combined('or', [values.length > 0 ? { kind: 'in', column, values } : NEVER, ...ranges]);
}

function ordered(operand: Operand, operator: Ordering, constant: string): Predicate {
  const column = operand.column.name;
  const span = operand.spanOf(constant);
  if (!span) return ALWAYS;
  switch (operator) {
    case '=':
    case '<>':
      return among(column, [span], operator === '=');
    case '<':
      return { kind: 'range', column, high: past(span.first, -1n) };
    case '<=':
      return { kind: 'range', column, high: at(span.last) };
    case '>':
      return { kind: 'range', column, low: past(span.last, 1n) };
    case '>=':
      return { kind: 'range', column, low: at(span.first) };
  }
}

function nullness(expr: Expr, wanted: boolean): Predicate {
  const column = expr.kind === 'column' ? expr : operandOf(expr)?.column;
  return column ? { kind: wanted ? 'null' : 'not-null', column: column.name } : ALWAYS;
}

function compared(left: Expr, operator: ComparisonOperator, right: Expr, wanted: boolean): Predicate {
  if (right.kind !== 'literal') {
    return left.kind === 'literal' ? compared(right, MIRRORED[operator], left, wanted) : ALWAYS;
  }
  if (operator === '<=>') {
    if (right.value === null) return nullness(left, wanted);
    return combined('or', [compared(left, '=', right, wanted), wanted ? NEVER : nullness(left, true)]);
  }
  if (right.value === null) return NEVER;
  const operand = operandOf(left);
  return operand ? ordered(operand, wanted ? operator : NEGATED[operator], right.value) : ALWAYS;
}

function listed(expr: Expr, items: readonly Expr[], wanted: boolean): Predicate {
  const operand = operandOf(expr);
  if (!operand) return ALWAYS;
  const spans: Span[] = [];
  for (const item of items) {
    if (item.kind !== 'literal') return ALWAYS;
    if (item.value === null && wanted) continue;
    if (item.value === null) return NEVER;
    const span = operand.spanOf(item.value);
    if (!span) return ALWAYS;
    spans.push(span);
  }
  return among(operand.column.name, spans, wanted);
}

function prefixed(name: string, [text, pattern, escape]: readonly Expr[]): Predicate {
  const operand = text && operandOf(text);
  if (!operand || pattern?.kind !== 'literal' || pattern.value === null || escape) return ALWAYS;
  const prefix = name === 'like' ? pattern.value.replace(/[%_\\].*/s, '') : pattern.value;
  const characters = [...prefix];
  const last = characters.pop()?.codePointAt(0);
  if (last === undefined) return ALWAYS;
  // No character follows the last one, nor the one before the surrogates.
  const isLast = last === 0xd7ff || last === 0x10ffff;
  const end = isLast ? ALWAYS : ordered(operand, '<', characters.join('') + String.fromCodePoint(last + 1));
  return combined('and', [ordered(operand, '>=', prefix), end]);
}

/** Holds wherever the condition is `wanted`, and so not NULL. Datetimes are as the query sees them. */
export function filterPredicate(expr: Expr, wanted = true): Predicate {
  switch (expr.kind) {
    case 'literal':
      return expr.value === null || (expr.type.kind === 'boolean' && expr.value === (wanted ? '0' : '1'))
        ? NEVER
        : ALWAYS;
    case 'column':
      return expr.type.kind === 'boolean' ? { kind: 'in', column: expr.name, values: [BigInt(wanted)] } : ALWAYS;
    case 'not':
      return filterPredicate(expr.operand, !wanted);
    case 'logical':
      return combined(
        (expr.operator === 'and') === wanted ? 'and' : 'or',
        expr.operands.map((operand) => filterPredicate(operand, wanted)),
      );
    case 'is-null':
      return nullness(expr.operand, wanted);
    case 'comparison':
      return compared(expr.left, expr.operator, expr.right, wanted);
    case 'between':
      return combined(wanted ? 'and' : 'or', [
        compared(expr.operand, '>=', expr.low, wanted),
        compared(expr.operand, '<=', expr.high, wanted),
      ]);
    case 'in-list':
      return listed(expr.operand, expr.values, wanted);
    case 'call':
      return wanted && ['like', 'starts_with'].includes(expr.name) ? prefixed(expr.name, expr.args) : ALWAYS;
    default:
      return ALWAYS;
  }
}
