import { type Expr, expressionsOf, operandsOf, type Relation, relationsIn } from '@thetis/query-tree';
import type { ViewDefinition } from '@thetis/schema';
import {
  type DataType,
  formatType,
  INTEGER_BITS,
  isDateLike,
  isInteger,
  isNumeric,
  isText,
  sameType,
} from '@thetis/types';
import type { BoundBlock } from '../environment';
import { cannotBind, mayDiffer } from './refusal';

/** Each dialect has its own way to round, to overflow, and to read and write numbers as text. */
function convertsAlike(from: DataType, to: DataType): boolean {
  if (from.kind === 'null') return true;
  if (isText(to)) return isText(from) || isInteger(from) || from.kind === 'date';
  if (isDateLike(to))
    return isDateLike(from) && !(from.kind === 'datetime' && to.kind === 'datetime' && to.scale < from.scale);
  if (to.kind === 'double') return isNumeric(from);
  if (isInteger(to)) return isInteger(from) && INTEGER_BITS[to.kind] >= INTEGER_BITS[from.kind];
  return to.kind === 'decimal' && (isInteger(from) || (from.kind === 'decimal' && to.scale >= from.scale));
}

function checkExpression(expr: Expr): void {
  const [first] = operandsOf(expr);
  const readsMoment = expr.kind === 'call' && isDateLike(expr.type) && first !== undefined && isText(first.type);
  if (first && (readsMoment || (expr.kind === 'cast' && !convertsAlike(first.type, expr.type)))) {
    throw mayDiffer(`converting ${formatType(first.type)} to ${formatType(expr.type)}`);
  }
  if (expr.kind === 'call' && expr.name === 'divide' && expr.type.kind === 'decimal')
    throw mayDiffer('dividing decimals');
  operandsOf(expr).forEach(checkExpression);
}

function checkRelation(relation: Relation): void {
  expressionsOf(relation).forEach(checkExpression);
  if (relation.kind !== 'select') return;
  for (const { call } of [...(relation.aggregation?.aggregates ?? []), ...relation.windows]) {
    if (call.name === 'avg' && call.type.kind === 'decimal') throw mayDiffer('the average of decimals');
  }
}

/** Arithmetic widens here where Hive's overflows, so a wider type will do. */
function holdsAlike(ours: DataType, declared: DataType): boolean {
  if (ours.kind === 'decimal' && declared.kind === 'decimal') return ours.scale === declared.scale;
  if (ours.kind === 'null' || (ours.kind === 'datetime' && declared.kind === 'datetime')) return true;
  return [isInteger, isText].some((is) => is(ours) && is(declared)) || sameType(ours, declared);
}

/** Refuses a bound view whose types bring in rules that Hive does not share. */
export function checkHiveView({ columns }: ViewDefinition, { relation, fields }: BoundBlock): void {
  relationsIn(relation).forEach(checkRelation);
  if (fields.length !== columns.length) {
    throw cannotBind(`its query now gives ${fields.length} columns, and the metastore lists ${columns.length}`);
  }
  for (const [index, { name, type }] of columns.entries()) {
    const ours = fields[index]?.expr.type ?? type;
    if (!holdsAlike(ours, type))
      throw cannotBind(`its column '${name}' would be ${formatType(ours)}, not ${formatType(type)}`);
  }
}
