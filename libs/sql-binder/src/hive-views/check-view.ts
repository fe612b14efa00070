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
import { sameName } from '../bind-context';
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

/** Spark keeps a `*` as it was written, and finds the view's columns by name in whatever that now gives. */
function outputsOf({ outputNames }: ViewDefinition, { fields }: BoundBlock): BoundBlock['fields'] {
  if (!outputNames || new Set(outputNames.map((name) => name.toLowerCase())).size < outputNames.length) return fields;
  const left = [...fields];
  const byName = outputNames.map((wanted) => {
    const at = left.findIndex(({ name }) => sameName(name, wanted));
    return at < 0 ? undefined : left.splice(at, 1)[0];
  });
  // Each dialect has its own name for an expression with no alias, so those go by their order.
  const computed = left.filter(({ origin }) => origin === undefined);
  return byName.map((found, index) => {
    const field = found ?? computed.shift();
    if (field) return field;
    throw cannotBind(`its query no longer gives the column '${outputNames[index] ?? ''}'`);
  });
}

/** With a field for each of the view's columns. Refuses a view whose types bring in rules that Hive does not share. */
export function checkedHiveView(view: ViewDefinition, block: BoundBlock): BoundBlock {
  const [{ columns }, fields] = [view, outputsOf(view, block)];
  relationsIn(block.relation).forEach(checkRelation);
  if (fields.length !== columns.length) {
    throw cannotBind(`its query now gives ${fields.length} columns, and the metastore lists ${columns.length}`);
  }
  for (const [index, { name, type }] of columns.entries()) {
    const ours = fields[index]?.expr.type ?? type;
    if (!holdsAlike(ours, type))
      throw cannotBind(`its column '${name}' would be ${formatType(ours)}, not ${formatType(type)}`);
  }
  return { ...block, fields };
}
