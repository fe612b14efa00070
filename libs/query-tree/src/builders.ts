import { BOOLEAN, type DataType } from '@thetis/types';
import type { Comparison, ComparisonOperator, Expr, Literal } from './expression';
import type { Projection, Relation, Select } from './relation';

export const literal = (type: DataType, value: string | null): Literal => ({ kind: 'literal', type, value });

export const TRUE = literal(BOOLEAN, '1');
export const FALSE = literal(BOOLEAN, '0');

export const not = (operand: Expr): Expr => ({ kind: 'not', type: BOOLEAN, operand });

export const isNull = (operand: Expr): Expr => ({ kind: 'is-null', type: BOOLEAN, operand });

export function comparison(operator: ComparisonOperator, left: Expr, right: Expr): Comparison {
  return { kind: 'comparison', type: BOOLEAN, operator, left, right };
}

/** Flat, so that a chain of thousands of conditions is no deep tree. */
export function logical(operator: 'and' | 'or', parts: readonly Expr[]): Expr {
  const operands = parts.flatMap((part) =>
    part.kind === 'logical' && part.operator === operator ? part.operands : [part],
  );
  if (operands.length > 1) return { kind: 'logical', type: BOOLEAN, operator, operands };
  return operands[0] ?? (operator === 'and' ? TRUE : FALSE);
}

export function conjuncts(condition: Expr): readonly Expr[] {
  return condition.kind === 'logical' && condition.operator === 'and' ? condition.operands : [condition];
}

/** A block with no clause but its outputs. */
export function project(from: Relation | undefined, outputs: readonly Projection[]): Select {
  return {
    kind: 'select',
    from,
    where: [],
    having: [],
    windows: [],
    qualify: [],
    outputs,
    distinct: false,
    orderBy: [],
  };
}
