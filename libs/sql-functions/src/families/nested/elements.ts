import { ThetisError } from '@thetis/errors';
import type { Expr, Lambda } from '@thetis/query-tree';
import {
  arrayOf,
  type DataType,
  formatType,
  isSketch,
  isText,
  type MapType,
  mapOf,
  MAX_NESTING_DEPTH,
  nestingDepth,
  NULL_TYPE,
} from '@thetis/types';
import { nth } from '../../arguments';
import { castTo } from '../../conversion/cast-to';
import { commonType } from '../../conversion/common-type';
import { comparisonType, unifyForComparison } from '../../conversion/comparison';
import type { Binding, ScalarFunction } from '../../definition';

type Extras = Pick<ScalarFunction, 'bind'>;

export const invalid = (message: string): ThetisError => new ThetisError('invalid-argument', message);

export const elementOf = ({ type }: Pick<Expr, 'type'>): DataType => (type.kind === 'array' ? type.element : NULL_TYPE);

export const mapTypeOf = ({ type }: Expr): MapType => (type.kind === 'map' ? type : mapOf(NULL_TYPE, NULL_TYPE));

/** The type of a value that is put into an array, a map or a struct. */
export function memberType(type: DataType): DataType {
  if (isSketch(type)) throw invalid(`An array, a map or a struct cannot hold the type ${formatType(type)}`);
  if (nestingDepth(type) >= MAX_NESTING_DEPTH)
    throw invalid(`Arrays, maps and structs nest at most ${MAX_NESTING_DEPTH} deep`);
  return type;
}

const unified = (unify: (types: readonly DataType[]) => DataType): Extras => ({
  bind(args, { self, session }) {
    const type = arrayOf(unify(args.map(elementOf)));
    return self(args.map((arg) => castTo(arg, type, session.timeZone)));
  },
});

/** Gives arrays the one type that holds the elements of all. */
export const MERGING = unified(commonType);

/** The same, for a result that is a part of the first array: text among the others is read as its elements are. */
export const NARROWING = unified(([first = NULL_TYPE, ...others]) =>
  commonType([first, ...(first.kind === 'null' || isText(first) ? others : others.filter((type) => !isText(type)))]),
);

/** Gives arrays the one type in which their elements are compared. */
export const COMPARING = unified(comparisonType);

/**
 * A lambda that makes an element comparable with `value` as `=` would, and the value to compare it with. The lambda
 * mentions nothing around it, so its depth is of no account.
 */
export function searchFor(element: DataType, value: Expr, { session }: Binding): [Lambda, Expr] {
  const operands = unifyForComparison([{ kind: 'lambda-parameter', type: element, depth: 0 }, value], session.timeZone);
  const body = nth(operands, 0);
  return [{ kind: 'lambda', type: body.type, depth: 0, parameterCount: 1, body }, nth(operands, 1)];
}

/** The elements of `list` as the lambda of `searchFor` converts them. That lambda is the call's first argument. */
export function searchKeys([lambda]: readonly Expr[], list: string): string {
  return lambda?.kind === 'lambda' && lambda.body.kind === 'lambda-parameter' ? list : `list_transform(${list}, $0)`;
}

/** The same arguments, with the result of the first, a lambda, converted. */
export function withLambdaResult([lambda, ...others]: readonly Expr[], type: DataType): Expr[] {
  if (lambda?.kind !== 'lambda') throw new Error('A call lacks its lambda');
  return [{ ...lambda, type, body: castTo(lambda.body, type) }, ...others];
}
