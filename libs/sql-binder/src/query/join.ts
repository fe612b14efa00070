import { comparison, conjuncts, type Expr, type Join, type JoinType } from '@thetis/query-tree';
import { bindCall, unifyForComparison } from '@thetis/sql-functions';
import type { JoinNode, JoinTypeName } from '@thetis/sql-parser';
import { errorAt, refuseRepeatedNames } from '../bind-context';
import type { Environment } from '../environment';
import { findField } from '../expression/column';
import { bindCondition } from '../expression/expression';
import { type BoundRelation, type Field, fieldsOf, matchFields } from '../scope';
import { bindAsofJoin } from './asof-join';

const JOIN_TYPES: Readonly<Record<JoinTypeName, JoinType>> = {
  inner: 'inner',
  cross: 'inner',
  left: 'left',
  right: 'right',
  full: 'full',
  'left-semi': 'semi',
  'left-anti': 'anti',
  'right-semi': 'semi',
  'right-anti': 'anti',
};

export function bindJoin(
  node: JoinNode,
  left: BoundRelation,
  right: BoundRelation,
  environment: Environment,
): BoundRelation {
  refuseSharedAlias(node, left.fields, right.fields, environment);
  const type = JOIN_TYPES[node.type];
  const { on, fields } = bindCriteria(node, left.fields, right.fields, environment);
  if (node.closest) return { relation: bindAsofJoin(node, node.closest, [left, right], on, environment), fields };
  const [first, second] = node.type.startsWith('right-') ? [right, left] : [left, right];
  const relation: Join = { kind: 'join', type, left: first.relation, right: second.relation, on, hint: node.hint };
  return { relation, fields: type === 'semi' || type === 'anti' ? first.fields : fields };
}

function refuseSharedAlias(
  node: JoinNode,
  left: readonly Field[],
  right: readonly Field[],
  environment: Environment,
): void {
  const namesOf = (fields: readonly Field[]): string[] =>
    [...new Set(fields.flatMap(({ qualifier, generated }) => (generated ? [] : [qualifier])))].map((qualifier) =>
      qualifier.join('.'),
    );
  const taken = namesOf(left);
  const shared = namesOf(right).find((name) => name !== '' && taken.includes(name));
  if (shared === undefined) return;
  throw errorAt(environment.statement.context, node.offset, 'duplicate-alias', `Not unique table/alias: '${shared}'`);
}

function bindCriteria(
  node: JoinNode,
  left: readonly Field[],
  right: readonly Field[],
  environment: Environment,
): { on: readonly Expr[]; fields: readonly Field[] } {
  const fields = [...left, ...right];
  if (node.on) {
    const scope = { fields, outer: environment.outer };
    return { on: conjuncts(bindCondition(node.on, { name: 'ON', environment, scope })), fields };
  }
  const names = node.natural ? sharedNames(left, right) : node.using;
  if (!names) {
    if (JOIN_TYPES[node.type] === 'inner') return { on: [], fields };
    const message = `A ${node.type.replace('-', ' ').toUpperCase()} JOIN needs ON or USING`;
    throw errorAt(environment.statement.context, node.offset, 'invalid-query', message);
  }

  refuseRepeatedNames(names, 'USING');
  const find = (name: string, side: readonly Field[]): Field =>
    findField({ parts: [name], offset: node.offset }, { name: 'USING', environment, scope: { fields: side } });
  const pairs = names.map((name) => [find(name, left), find(name, right)] as const);
  const originals = new Set(pairs.flat());
  const merged = new Map(pairs.map(([a, b]) => [a, mergeFields(node.type, a, b, environment)]));
  const qualifiedOnly = (field: Field): Field => (originals.has(field) ? { ...field, merged: true } : field);
  return {
    on: pairs.map(([a, b]) => {
      const [first = a.expr, second = b.expr] = unifyForComparison([a.expr, b.expr]);
      return comparison('=', first, second);
    }),
    // Doris leaves a USING column in its place. It has no NATURAL JOIN, whose shared columns come first by the standard.
    fields: node.natural
      ? [...merged.values(), ...fields.map(qualifiedOnly)]
      : fields.flatMap((field) => [merged.get(field) ?? [], qualifiedOnly(field)].flat()),
  };
}

function sharedNames(left: readonly Field[], right: readonly Field[]): string[] {
  return fieldsOf(left, [])
    .filter(({ hidden }) => !hidden)
    .map(({ name }) => name)
    .filter((name) => matchFields(right, [name]).length > 0);
}

/** The one column that `USING` leaves of two has the value of whichever side is there. */
function mergeFields(type: JoinTypeName, left: Field, right: Field, { statement }: Environment): Field {
  if (type !== 'full') return { ...(type === 'right' ? right : left), qualifier: [] };
  return {
    name: left.name,
    qualifier: [],
    expr: bindCall('coalesce', [left.expr, right.expr], statement.context.session),
  };
}
