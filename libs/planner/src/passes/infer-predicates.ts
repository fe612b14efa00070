import { isDeepStrictEqual } from 'node:util';
import {
  type Column,
  columnsOf,
  type Expr,
  type Join,
  mapChildren,
  mapOperands,
  mapQuery,
  operandsOf,
  type Projection,
  type Query,
  type Relation,
} from '@thetis/query-tree';
import { unifyForComparison } from '@thetis/sql-functions';
import { isFloating, isInteger, isText, sameType } from '@thetis/types';

/** Bounds the work on a query that joins hundreds of tables by one key. */
const MOST_INFERRED = 200;

/** A column compared with constants. */
interface Fact {
  readonly column: Column;
  readonly test: Expr;
}

/**
 * Copies a comparison with constants across an equality of columns, so that both sources can filter by it.
 *
 *     SELECT * FROM t JOIN u ON t.k = u.k WHERE t.k > 5
 *     SELECT * FROM t JOIN u ON t.k = u.k AND u.k > 5 WHERE t.k > 5
 */
export function inferPredicates(query: Query): Query {
  return mapQuery(query, (relation) => visit(relation, []));
}

/** A row of `relation` that fails one of `required` is dropped further up. */
function visit(relation: Relation, required: readonly Fact[]): Relation {
  if (relation.kind === 'join') {
    const on = [...relation.on, ...infer(relation.on, factsOfMatches(relation, required)).map(({ test }) => test)];
    const passed = [...required, ...(relation.type === 'inner' ? factsIn(on) : [])];
    return mapChildren({ ...relation, on }, (child) =>
      visit(child, preservedSides(relation).includes(child) ? passed : []),
    );
  }
  if (relation.kind !== 'select' || !relation.from) return mapChildren(relation, (child) => visit(child, []));
  const { from } = relation;
  const inferred = infer(relation.where, [...factsIn(relation.where), ...factsOf(from)]);
  const where = [...relation.where, ...inferred.map(({ test }) => test)];
  return mapChildren({ ...relation, where }, (child) => visit(child, child === from ? factsIn(where) : []));
}

/** The sides whose columns the join never pads with NULLs, nor hides. */
function preservedSides({ type, left, right }: Join): Relation[] {
  if (type === 'inner') return [left, right];
  return type === 'full' ? [] : [type === 'right' ? right : left];
}

/** What holds for every pair of rows whose match can matter. */
function factsOfMatches(join: Join, required: readonly Fact[]): Fact[] {
  const preserved = new Set(preservedSides(join).flatMap((side) => columnsOf(side).map(({ id }) => id)));
  const own = [...factsIn(join.on), ...factsOf(join.left), ...factsOf(join.right)];
  return [...required.filter(({ column }) => preserved.has(column.id)), ...own];
}

/** What holds for every row of a relation. */
function factsOf(relation: Relation): Fact[] {
  if (relation.kind === 'scan') return factsIn(relation.filters);
  if (relation.kind === 'join') {
    return [...preservedSides(relation).flatMap(factsOf), ...(relation.type === 'inner' ? factsIn(relation.on) : [])];
  }
  if (relation.kind !== 'select' || relation.aggregation?.sets) return [];
  const below = [...factsIn(relation.where), ...(relation.from ? factsOf(relation.from) : [])];
  return through(relation.aggregation ? through(below, relation.aggregation.keys) : below, relation.outputs);
}

function through(facts: readonly Fact[], projections: readonly Projection[]): Fact[] {
  return projections.flatMap(({ column, expr }) =>
    facts.filter((fact) => expr.kind === 'column' && expr.id === fact.column.id).map((fact) => restate(fact, column)),
  );
}

function factsIn(conditions: readonly Expr[]): Fact[] {
  return conditions.flatMap((test) => {
    if (test.kind !== 'comparison' && test.kind !== 'between' && test.kind !== 'in-list') return [];
    const [column, ...others] = operandsOf(test).filter(({ kind }) => kind !== 'literal');
    return column?.kind === 'column' && others.length === 0 ? [{ column, test }] : [];
  });
}

function restate({ test }: Fact, column: Column): Fact {
  const operands = unifyForComparison(
    operandsOf(test).map((operand) => (operand.kind === 'literal' ? operand : column)),
  );
  let next = 0;
  return { column, test: mapOperands(test, (operand) => operands[next++] ?? operand) };
}

/** The facts that follow from `known` by the equalities among `conditions`, and are not among them yet. */
function infer(conditions: readonly Expr[], known: readonly Fact[]): Fact[] {
  const pairs = conditions.flatMap(equalColumns);
  const inferred: Fact[] = [];
  for (const fact of pairs.length > 0 ? known : []) {
    const reached = new Set([fact.column.id]);
    for (const id of reached) {
      for (const [from, to] of pairs) {
        if (from.id !== id || reached.has(to.id) || inferred.length >= MOST_INFERRED) continue;
        reached.add(to.id);
        const copy = restate(fact, to);
        if (![...known, ...inferred].some((other) => isDeepStrictEqual(other, copy))) inferred.push(copy);
      }
    }
  }
  return inferred;
}

/** Both ways round, if the condition says that two columns hold one value. */
function equalColumns(condition: Expr): [Column, Column][] {
  if (condition.kind !== 'comparison' || condition.operator !== '=') return [];
  const [a, b] = [condition.left, condition.right].map((side) =>
    side.kind === 'cast' && isInteger(side.type) && isInteger(side.operand.type) ? side.operand : side,
  );
  if (a?.kind !== 'column' || b?.kind !== 'column' || isFloating(a.type)) return [];
  const areAlike = sameType(a.type, b.type) || [isInteger, isText].some((is) => is(a.type) && is(b.type));
  return areAlike
    ? [
        [a, b],
        [b, a],
      ]
    : [];
}
