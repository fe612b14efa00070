import { hasCode } from '@thetis/errors';
import {
  type Call,
  type Column,
  type Comparison,
  comparison,
  type Expr,
  FALSE,
  type InList,
  isNull,
  type Literal,
  literal,
  logical,
  not,
} from '@thetis/query-tree';
import { isInteger, isText } from '@thetis/types';
import { allOf, ALWAYS, anyOf, type Condition, exact, NEVER, type Ordering, type Test } from './condition';
import type { SourceColumn } from './source-column';
import { floorTo, widenedColumn } from './widened-column';

export type ColumnLookup = (column: Column) => SourceColumn;

const NEGATED: Record<Ordering, Ordering> = { '=': '<>', '<>': '=', '<': '>=', '<=': '>', '>': '<=', '>=': '<' };
const MIRRORED: Record<Ordering, Ordering> = { '=': '=', '<>': '<>', '<': '>', '<=': '>=', '>': '<', '>=': '<=' };

/**
 * The source's condition for the rows where `expr` is `wanted`, or nothing if it is declined.
 * NOT is moved down to the comparisons, since the negation of a weaker condition would lose rows.
 */
export function translateFilter(expr: Expr, columns: ColumnLookup, wanted = true): Condition | undefined {
  switch (expr.kind) {
    case 'not':
      return translateFilter(expr.operand, columns, !wanted);
    case 'logical': {
      const parts = expr.operands.map((operand) => translateFilter(operand, columns, wanted));
      return (expr.operator === 'and') === wanted ? allOf(parts) : anyOf(parts);
    }
    case 'between': {
      const bounds = [comparison('>=', expr.operand, expr.low), comparison('<=', expr.operand, expr.high)];
      return translateFilter(logical('and', bounds), columns, wanted);
    }
    case 'comparison':
      return translateComparison(expr, columns, wanted);
    case 'in-list':
      return translateInList(expr, columns, wanted);
    case 'is-null':
      return translateIsNull(expr.operand, columns, wanted);
    case 'call':
      return expr.name === 'like' ? translateLike(expr, columns, wanted) : undefined;
    case 'literal':
      return expr.value === (wanted ? '1' : '0') ? ALWAYS : NEVER;
    case 'column':
      return translateComparison(comparison('=', expr, FALSE), columns, !wanted);
    case 'cast': {
      const { operand } = expr;
      if (!isInteger(operand.type)) return undefined;
      return translateComparison(comparison('<>', operand, literal(operand.type, '0')), columns, wanted);
    }
    default:
      return undefined;
  }
}

function translateIsNull(operand: Expr, columns: ColumnLookup, wanted: boolean): Condition | undefined {
  const column = widenedColumn(operand);
  return column && exact(`${columns(column).nullness} IS ${wanted ? '' : 'NOT '}NULL`);
}

function translateComparison(expr: Comparison, columns: ColumnLookup, wanted: boolean): Condition | undefined {
  const { left, right } = expr;
  if (expr.operator === '<=>') return translateNullSafe(left, right, columns, wanted);
  const operator = wanted ? expr.operator : NEGATED[expr.operator];
  const [first, second] = [widenedColumn(left), widenedColumn(right)];
  if (first && right.kind === 'literal') return compareWithConstant(first, operator, right, columns);
  if (second && left.kind === 'literal') return compareWithConstant(second, MIRRORED[operator], left, columns);
  // Not every source compares a boolean with a number.
  if ((first?.type.kind === 'boolean') !== (second?.type.kind === 'boolean')) return undefined;
  const [a, b] = [first && columns(first).comparable, second && columns(second).comparable];
  return a === undefined || b === undefined ? undefined : exact(`${a} ${operator} ${b}`);
}

function translateNullSafe(left: Expr, right: Expr, columns: ColumnLookup, wanted: boolean): Condition | undefined {
  if (left.kind === 'literal') {
    return right.kind === 'literal' ? undefined : translateNullSafe(right, left, columns, wanted);
  }
  const equal = comparison('=', left, right);
  const translate = (expr: Expr): Condition | undefined => translateFilter(expr, columns);
  if (right.kind === 'literal') {
    if (right.value === null) return translateIsNull(left, columns, wanted);
    return translate(wanted ? equal : logical('or', [not(equal), isNull(left)]));
  }
  if (wanted) return translate(logical('or', [equal, logical('and', [isNull(left), isNull(right)])]));
  const onlyNull = (a: Expr, b: Expr): Expr => logical('and', [isNull(a), not(isNull(b))]);
  return translate(logical('or', [not(equal), onlyNull(left, right), onlyNull(right, left)]));
}

function compareWithConstant(
  column: Column,
  operator: Ordering,
  constant: Literal,
  columns: ColumnLookup,
): Condition | undefined {
  if (constant.value === null) return NEVER;
  const floor = floorTo(column.type, constant);
  if (!floor) return undefined;
  if (floor.equal) return applyTest(columns(column), { operator, values: [floor.value] });
  if (operator === '=') return NEVER;
  if (operator === '<>') return translateIsNull(column, columns, false);
  return applyTest(columns(column), { operator: operator.startsWith('<') ? '<=' : '>', values: [floor.value] });
}

function translateInList({ operand, values }: InList, columns: ColumnLookup, wanted: boolean): Condition | undefined {
  const column = widenedColumn(operand);
  if (!column || !values.every((value) => value.kind === 'literal')) {
    const equalities = values.map((value) => comparison('=', operand, value));
    return translateFilter(logical('or', equalities), columns, wanted);
  }
  const known = values.filter(({ value }) => value !== null);
  if (!wanted && known.length < values.length) return NEVER;
  const floors = known.map((value) => floorTo(column.type, value));
  if (floors.includes(undefined)) return undefined;
  const possible = floors.flatMap((floor) => (floor?.equal ? [floor.value] : []));
  if (possible.length === 0) return wanted ? NEVER : translateIsNull(column, columns, false);
  return applyTest(columns(column), { operator: wanted ? 'IN' : 'NOT IN', values: possible });
}

function translateLike({ args }: Call, columns: ColumnLookup, wanted: boolean): Condition | undefined {
  const [operand, pattern] = args;
  const column = operand && widenedColumn(operand);
  if (args.length !== 2 || !column || !isText(column.type) || pattern?.kind !== 'literal') return undefined;
  if (pattern.value === null) return NEVER;
  // Engines disagree about a backslash that escapes nothing.
  if (pattern.value.replace(/\\[\\%_]/g, '').includes('\\')) return undefined;
  return applyTest(columns(column), { operator: wanted ? 'LIKE' : 'NOT LIKE', values: [pattern] });
}

function applyTest(column: SourceColumn, test: Test): Condition | undefined {
  try {
    return column.test?.(test);
  } catch (error) {
    // The dialect has no spelling for one of the constants.
    if (hasCode(error, 'unsupported')) return undefined;
    throw error;
  }
}
