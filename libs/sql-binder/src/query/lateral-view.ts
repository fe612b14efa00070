import { ThetisError, unknownName, unsupported } from '@thetis/errors';
import {
  type Expr,
  isSubquery,
  type Lambda,
  type LateralView,
  project,
  type Relation,
  someExpr,
  TRUE,
} from '@thetis/query-tree';
import { bindCall, functionNames, generatorNamed } from '@thetis/sql-functions';
import type { ExprNode, JoinNode, LateralViewNode, TableAliasNode, UnnestNode } from '@thetis/sql-parser';
import { BOOLEAN, type DataType, INT } from '@thetis/types';
import { errorAt, placeOf } from '../bind-context';
import { type Environment, newColumn } from '../environment';
import type { Clause } from '../expression/clause';
import { bindCondition, bindExpression } from '../expression/expression';
import type { BoundRelation, Field } from '../scope';

type Generation = Pick<LateralView, 'source' | 'gives' | 'outer'>;

export function bindLateralView(node: LateralViewNode, input: BoundRelation, environment: Environment): BoundRelation {
  const { context } = environment.statement;
  const { name, args, offset } = node.generator;
  const generator = generatorNamed(name);
  if (!generator) {
    const message = `'${name}' is no function of LATERAL VIEW, ${placeOf(context, offset)}`;
    throw unknownName('unknown-function', message, name, functionNames().filter(generatorNamed));
  }
  const clause = clauseOver('LATERAL VIEW', input.fields, environment);
  const bound = args.map((arg) => bindExpression(arg, clause));
  const source = bindCall(name, bound, context.session);
  const gives = generator.counts ? 'numbers' : shapeFor(source, node.alias.columns.length);
  return generate(input, { source, gives, outer: node.outer || generator.outer }, node.alias, environment);
}

/** `UNNEST` is a lateral view of what it is joined to, or else of one row. */
export function bindUnnest(
  node: UnnestNode,
  environment: Environment,
  joined?: { readonly join: JoinNode; readonly left: BoundRelation },
): BoundRelation {
  const input = joined?.left ?? { relation: oneRow(environment), fields: [] };
  const { type = 'cross', on, using, natural, closest } = joined?.join ?? {};
  if (!['cross', 'inner', 'left'].includes(type) || using || natural || closest) {
    throw unsupported('UNNEST in any join but an inner, cross or left one with ON');
  }
  const { context } = environment.statement;
  const args = node.args.map((arg) => bindExpression(arg, clauseOver('UNNEST', input.fields, environment)));
  const kind = args.length === 1 ? args[0]?.type.kind : undefined;
  const isCollection = kind === 'map' || kind === 'bitmap';
  if (isCollection && node.ordinality) {
    throw errorAt(context, node.offset, 'invalid-argument', 'WITH ORDINALITY applies only to arrays,');
  }
  const name = isCollection ? `explode_${kind}` : node.ordinality ? 'posexplode' : 'explode';
  const array = bindCall(name, args, context.session);

  const values = kind === 'map' ? 2 : args.length;
  const defaults = [...(node.ordinality ? ['ordinality'] : []), ...Array<string>(values).fill('unnest')];
  const alias = { name: node.alias?.name ?? 'unnest', columns: node.alias?.columns ?? defaults };
  const all: Generation = { source: array, gives: shapeFor(array, alias.columns.length), outer: type === 'left' };
  const source = on ? matchingElements(all, on, input, alias, environment) : array;
  return generate(input, { ...all, source }, alias, environment);
}

/** ON picks among the elements, so that a left join keeps a row for which none is left. */
function matchingElements(
  generation: Generation,
  on: ExprNode,
  input: BoundRelation,
  alias: Required<TableAliasNode>,
  environment: Environment,
): Expr {
  const element = fieldsFor(generation, alias, (type, _, position) => ({
    kind: 'lambda-parameter',
    type,
    depth: 0,
    ...(generation.gives === 'fields' && { position }),
  }));
  const clause = clauseOver('ON', [...input.fields, ...element], environment);
  const body = bindCondition(on, { ...clause, lambdas: [new Map()] });
  if (someExpr(body, isSubquery)) throw unsupported('A subquery in the ON of a join with UNNEST');
  const test: Lambda = { kind: 'lambda', type: BOOLEAN, depth: 0, parameterCount: 1, body };
  return bindCall('array_filter', [test, generation.source], environment.statement.context.session);
}

function generate(
  input: BoundRelation,
  generation: Generation,
  alias: Required<TableAliasNode>,
  environment: Environment,
): BoundRelation {
  const fields = fieldsFor(generation, alias, (type, name) => newColumn(environment, name, type));
  const columns = fields.map(({ expr }) => expr);
  return {
    relation: { kind: 'lateral-view', input: input.relation, ...generation, columns },
    fields: [...input.fields, ...fields],
  };
}

function fieldsFor<Value extends Expr>(
  generation: Generation,
  alias: Required<TableAliasNode>,
  valueOf: (type: DataType, name: string, position: number) => Value,
): (Field & { expr: Value })[] {
  const types = columnTypes(generation);
  if (types.length !== alias.columns.length) {
    const message = `'${alias.name}' has ${types.length} columns, but ${alias.columns.length} names for them`;
    throw new ThetisError('invalid-query', message);
  }
  const qualifier = [alias.name];
  return types.map((type, position) => {
    const name = alias.columns[position] ?? '';
    return { name, qualifier, expr: valueOf(type, name, position), generated: true };
  });
}

function columnTypes({ source: { type }, gives }: Generation): DataType[] {
  if (type.kind !== 'array') return [INT];
  const { element } = type;
  return gives === 'fields' && element.kind === 'struct' ? element.fields.map((field) => field.type) : [element];
}

/** One name takes a struct whole, and several take its fields. */
function shapeFor({ type }: Expr, names: number): Generation['gives'] {
  return names > 1 && type.kind === 'array' && type.element.kind === 'struct' ? 'fields' : 'elements';
}

function clauseOver(name: string, fields: readonly Field[], environment: Environment): Clause {
  return { name, environment, scope: { fields, outer: environment.outer } };
}

export function oneRow(environment: Environment): Relation {
  return project(undefined, [{ column: newColumn(environment, '', BOOLEAN), expr: TRUE }]);
}
