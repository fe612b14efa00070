import type { Expr, SetFunction, SortKey } from './expression';
import type { Query } from './relation';

export type ExprMapper = (expr: Expr) => Expr;

/** Rebuilds a node from its mapped operands. It does not enter the query of a subquery. */
export function mapOperands(expr: Expr, map: ExprMapper): Expr {
  const all = (list: readonly Expr[]): Expr[] => list.map((item) => map(item));
  switch (expr.kind) {
    case 'literal':
    case 'column':
    case 'scalar-subquery':
    case 'exists':
    case 'lambda-parameter':
      return expr;
    case 'lambda':
      return { ...expr, body: map(expr.body) };
    case 'cast':
    case 'is-null':
    case 'not':
    case 'quantified':
      return { ...expr, operand: map(expr.operand) };
    case 'call':
      return { ...expr, args: all(expr.args) };
    case 'comparison':
      return { ...expr, left: map(expr.left), right: map(expr.right) };
    case 'between':
      return { ...expr, operand: map(expr.operand), low: map(expr.low), high: map(expr.high) };
    case 'in-list':
      return { ...expr, operand: map(expr.operand), values: all(expr.values) };
    case 'logical':
      return { ...expr, operands: all(expr.operands) };
    case 'case':
      return {
        ...expr,
        operand: expr.operand && map(expr.operand),
        branches: expr.branches.map(({ when, result }) => ({ when: map(when), result: map(result) })),
        otherwise: map(expr.otherwise),
      };
  }
}

export function operandsOf(expr: Expr): Expr[] {
  const operands: Expr[] = [];
  mapOperands(expr, (operand) => {
    operands.push(operand);
    return operand;
  });
  return operands;
}

export function isSubquery(expr: Expr): expr is Extract<Expr, { query: Query }> {
  return 'query' in expr;
}

/** Whether any node passes `test`, subqueries' insides apart. */
export function someExpr(expr: Expr, test: (node: Expr) => boolean): boolean {
  return test(expr) || operandsOf(expr).some((operand) => someExpr(operand, test));
}

export function isVolatile(expr: Expr): boolean {
  return someExpr(expr, (node) => node.kind === 'call' && node.volatile === true);
}

/** Whether the expression may be copied or evaluated elsewhere: it holds no subquery and no volatile call. */
export function isMovable(expr: Expr): boolean {
  return !someExpr(expr, isSubquery) && !isVolatile(expr);
}

export function mapSortKeys(keys: readonly SortKey[], map: ExprMapper): SortKey[] {
  return keys.map((key) => ({ ...key, expr: map(key.expr) }));
}

export function mapSetFunction(call: SetFunction, map: ExprMapper): SetFunction {
  return { ...call, args: call.args.map((arg) => map(arg)), orderBy: mapSortKeys(call.orderBy, map) };
}
