import { ThetisError, unsupported } from '@thetis/errors';
import { comparison, type Expr, FALSE, isNull, logical, not, TRUE } from '@thetis/query-tree';
import {
  bindCall,
  castTo,
  commonType,
  generatorNamed,
  numberLiteral,
  toCondition,
  unifyForComparison,
} from '@thetis/sql-functions';
import type { BinaryNode, BinaryOperatorName, CallNode, CaseNode, ExprNode, UnaryNode } from '@thetis/sql-parser';
import { BOOLEAN } from '@thetis/types';
import { errorAt } from '../bind-context';
import { resolveType } from '../resolve-type';
import { hasSqlMode } from '../sql-mode';
import { bindDateShift, bindFunction } from './call';
import { bindCast } from './cast';
import type { Clause } from './clause';
import { bindColumn } from './column';
import { bindColumnDefault } from './column-default';
import { bindLiteral, NULL } from './literal';
import { requireOrderFor } from './ordering';
import { bindExists, bindQuantified, bindScalarSubquery } from './subquery';

const OPERATOR_FUNCTIONS: Readonly<Record<BinaryOperatorName, string>> = {
  '+': 'add',
  '-': 'subtract',
  '*': 'multiply',
  '/': 'divide',
  '%': 'mod',
  div: 'int_divide',
  '&': 'bitand',
  '|': 'bitor',
  '^': 'bitxor',
  xor: 'xor',
};

export function bindExpression(node: ExprNode, clause: Clause): Expr {
  const expr = bindAffirmative(node, clause);
  return 'negated' in node && node.negated ? not(expr) : expr;
}

export function bindCondition(node: ExprNode, clause: Clause): Expr {
  return toCondition(bindExpression(node, clause));
}

function checked(compared: Expr[], clause: Clause): Expr[] {
  clause.environment.statement.checkCompared?.(compared);
  return compared;
}

/** Binds a node as if it had no NOT inside it, as in `x NOT IN (…)`. */
function bindAffirmative(node: ExprNode, clause: Clause): Expr {
  const { context } = clause.environment.statement;
  const bind = (operand: ExprNode): Expr => bindExpression(operand, clause);
  const unify = (operands: Expr[]): Expr[] => unifyForComparison(checked(operands, clause), context.session.timeZone);
  switch (node.kind) {
    case 'null':
    case 'boolean':
    case 'number':
    case 'string':
    case 'hex':
    case 'temporal':
      return bindLiteral(node, context.session);
    case 'column':
      return bindColumn(node, clause);
    case 'column-default':
      return bindColumnDefault(node, clause);
    case 'user-variable':
    case 'system-variable':
      return context.variable(node);
    case 'unary':
      return bindUnary(node, clause);
    case 'binary':
      return bindBinary(node, clause);
    case 'comparison': {
      const [left = NULL, right = NULL] = unify([bind(node.left), bind(node.right)]);
      requireOrderFor(node.operator, left);
      return comparison(node.operator, left, right);
    }
    case 'logical':
      if (node.pipes && hasSqlMode(context, 'PIPES_AS_CONCAT')) {
        return bindCall('concat', node.operands.map(bind), context.session);
      }
      return logical(node.operator, node.operands.map(bind).map(toCondition));
    case 'not':
      return not(bindCondition(node.operand, clause));
    case 'is':
      if (node.test === 'null') return isNull(bind(node.operand));
      return comparison('<=>', bindCondition(node.operand, clause), node.test === 'true' ? TRUE : FALSE);
    case 'between': {
      const [operand = NULL, low = NULL, high = NULL] = unify([node.operand, node.low, node.high].map(bind));
      requireOrderFor('<=', operand);
      return { kind: 'between', type: BOOLEAN, operand, low, high };
    }
    case 'in-list': {
      const [operand = NULL, ...values] = unify([node.operand, ...node.items].map(bind));
      return { kind: 'in-list', type: BOOLEAN, operand, values };
    }
    case 'like':
      return bindCall(
        'like',
        [node.operand, node.pattern, ...(node.escape ? [node.escape] : [])].map(bind),
        context.session,
      );
    case 'regexp':
      return bindCall('regexp', [node.operand, node.pattern].map(bind), context.session);
    case 'case':
      return bindCase(node, clause);
    case 'cast':
      return bindCast(bind(node.operand), resolveType(node.type, 'cast'), context.session);
    case 'in-query':
      return bindQuantified(bind(node.operand), { operator: '=', quantifier: 'any', query: node.query }, clause);
    case 'quantified':
      return bindQuantified(bind(node.operand), node, clause);
    case 'exists':
      return bindExists(node.query, clause);
    case 'subquery':
      return bindScalarSubquery(node.query, clause);
    case 'call':
      if (node.name === 'unnest') return bindUnnestCall(node, clause);
      if (generatorNamed(node.name)) {
        throw errorAt(context, node.offset, 'invalid-query', `${node.name}() can stand only after LATERAL VIEW,`);
      }
      return bindFunction(node, clause, bindExpression);
    case 'parameter':
      throw unsupported('A parameter (?)');
    case 'lambda':
      throw new ThetisError('invalid-query', 'A lambda may only be the first argument of a function that takes one');
    case 'default':
      throw new ThetisError('invalid-query', 'DEFAULT may only be a value of an INSERT');
    case 'interval':
      throw new ThetisError('invalid-query', `An INTERVAL in ${clause.name} must be added to a date or taken from one`);
  }
}

function bindUnnestCall({ args, offset }: CallNode, clause: Clause): Expr {
  const { context } = clause.environment.statement;
  const [array] = args;
  if (clause.unnest && !clause.lambdas && array && args.length === 1) {
    return clause.unnest(bindExpression(array, { ...clause, unnest: undefined }));
  }
  throw errorAt(context, offset, 'invalid-query', 'unnest() stands in FROM, or with one argument in the select list,');
}

function bindUnary({ operator, operand }: UnaryNode, clause: Clause): Expr {
  // The sign belongs to the number, or -128 would be no TINYINT.
  if (operator === '-' && operand.kind === 'number') return numberLiteral(`-${operand.text}`);
  const value = bindExpression(operand, clause);
  if (operator === '+') return value;
  return bindCall(operator === '-' ? 'negative' : 'bitnot', [value], clause.environment.statement.context.session);
}

function bindBinary({ operator, left, right }: BinaryNode, clause: Clause): Expr {
  if (right.kind === 'interval' && (operator === '+' || operator === '-')) {
    return bindDateShift(left, operator === '+' ? 'add' : 'sub', right, clause, bindExpression);
  }
  if (left.kind === 'interval' && operator === '+') return bindDateShift(right, 'add', left, clause, bindExpression);
  const args = [bindExpression(left, clause), bindExpression(right, clause)];
  return bindCall(OPERATOR_FUNCTIONS[operator], args, clause.environment.statement.context.session);
}

function bindCase(node: CaseNode, clause: Clause): Expr {
  const bind = (operand: ExprNode): Expr => bindExpression(operand, clause);
  const tests = node.branches.map(({ when }) => bind(when));
  const [operand, ...whens] = node.operand
    ? unifyForComparison(checked([bind(node.operand), ...tests], clause))
    : [undefined, ...tests.map(toCondition)];
  const results = node.branches.map(({ then }) => bind(then));
  const otherwise = node.otherwise ? bind(node.otherwise) : NULL;
  const type = commonType([...results, otherwise].map((result) => result.type));
  const branches = results.map((result, index) => ({ when: whens[index] ?? NULL, result: castTo(result, type) }));
  return { kind: 'case', type, operand, branches, otherwise: castTo(otherwise, type) };
}
