import { unsupported } from '@thetis/errors';
import { type Expr, isSubquery, type Lambda, someExpr } from '@thetis/query-tree';
import type { LambdaNode } from '@thetis/sql-parser';
import type { DataType } from '@thetis/types';
import { refuseRepeatedNames } from '../bind-context';
import type { Bind, Clause } from './clause';

export function bindLambda(node: LambdaNode, types: readonly DataType[], clause: Clause, bind: Bind): Lambda {
  refuseRepeatedNames(node.parameters, "a lambda's parameters");
  const { lambdas = [] } = clause;
  const depth = lambdas.length;
  const parameters = new Map<string, Expr>(
    types.map((type, position) => [
      node.parameters[position]?.toLowerCase() ?? '',
      { kind: 'lambda-parameter', type, depth, ...(types.length > 1 && { position }) },
    ]),
  );
  const body = bind(node.body, { ...clause, lambdas: [parameters, ...lambdas] });
  if (someExpr(body, isSubquery)) throw unsupported('A subquery in a lambda');
  return { kind: 'lambda', type: body.type, depth, parameterCount: types.length, body };
}

export function lambdaParameterNamed(name: string, { lambdas = [] }: Clause): Expr | undefined {
  const key = name.toLowerCase();
  return lambdas.find((parameters) => parameters.has(key))?.get(key);
}
