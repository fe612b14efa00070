import { ThetisError, unknownName } from '@thetis/errors';
import type { Expr } from '@thetis/query-tree';
import {
  bindCall,
  bindSetFunction,
  functionKind,
  functionNames,
  lambdaParameterTypes,
  stringLiteral,
} from '@thetis/sql-functions';
import type { CallNode, ExprNode, IntervalNode } from '@thetis/sql-parser';
import { errorAt, placeOf } from '../bind-context';
import type { Bind, Clause } from './clause';
import { refuseCombinator } from './combinator';
import { bindLambda } from './lambda';
import { bindSortKey, bindWindow } from './window';

const DATE_SHIFTS = new Map<string, 'add' | 'sub'>([
  ['date_add', 'add'],
  ['adddate', 'add'],
  ['days_add', 'add'],
  ['date_sub', 'sub'],
  ['subdate', 'sub'],
  ['days_sub', 'sub'],
]);

export function bindDateShift(
  date: ExprNode,
  direction: 'add' | 'sub',
  { unit, value }: IntervalNode,
  clause: Clause,
  bind: Bind,
): Expr {
  const args = [bind(date, clause), bind(value, clause)];
  // `days_add`, but `day_hour_add`.
  const name = `${unit}${unit.includes('_') ? '' : 's'}_${direction}`;
  return bindCall(name, args, clause.environment.statement.context.session);
}

export function bindFunction(node: CallNode, clause: Clause, bind: Bind): Expr {
  const { name, args } = node;
  const { context } = clause.environment.statement;
  const isGrouping = name === 'grouping' || name === 'grouping_id';
  const kind = node.database === undefined ? functionKind(name) : undefined;
  if (!kind && !isGrouping) {
    refuseCombinator(name);
    const written = node.database === undefined ? name : `${node.database}.${name}`;
    const message = `Unknown function '${written}' ${placeOf(context, node.offset)}`;
    throw unknownName('unknown-function', message, name, functionNames());
  }
  if (node.star && name !== 'count') throw misuse(node, clause, 'does not take *');
  if (kind === 'aggregate' || kind === 'window') return bindSetCall(node, kind, clause, bind);

  if (node.over || node.distinct || node.ignoreNulls || node.orderBy.length > 0) {
    throw misuse(node, clause, 'is a scalar function, and takes no OVER, DISTINCT, ORDER BY or IGNORE NULLS');
  }
  if (isGrouping) return bindGrouping(node, clause, bind);
  const [date, interval] = args;
  const direction = DATE_SHIFTS.get(name);
  if (direction && date && interval?.kind === 'interval' && args.length === 2) {
    return bindDateShift(date, direction, interval, clause, bind);
  }
  const bound = bindArguments(node, clause, bind);
  return placed(node, clause, () => bindCall(name, bound, context.session));
}

/** A lambda comes first, and takes the types of its parameters from the other arguments. */
function bindArguments(node: CallNode, clause: Clause, bind: Bind): Expr[] {
  const [first, ...rest] = node.args;
  if (first?.kind !== 'lambda') return node.args.flatMap((arg) => bindArgument(arg, clause, bind));
  const others = rest.map((arg) => bind(arg, clause));
  const given = others.map(({ type }) => type);
  const types = placed(node, clause, () => lambdaParameterTypes(node.name, given, first.parameters.length));
  return [bindLambda(first, types, clause, bind), ...others];
}

/** An `INTERVAL` is two arguments: its amount, and the name of its unit. */
function bindArgument(arg: ExprNode, clause: Clause, bind: Bind): Expr[] {
  return arg.kind === 'interval' ? [bind(arg.value, clause), stringLiteral(arg.unit)] : [bind(arg, clause)];
}

function bindSetCall(node: CallNode, kind: 'aggregate' | 'window', clause: Clause, bind: Bind): Expr {
  const { over, distinct, ignoreNulls } = node;
  if (kind === 'window' && !over) throw misuse(node, clause, 'needs an OVER clause');
  if (node.name === 'count' && !node.star && node.args.length === 0)
    throw misuse(node, clause, 'needs an argument or *');
  // A window function may take aggregates. Nothing else nests.
  const inside = { ...argumentsOf(node, clause), aggregates: over && clause.aggregates };
  const args = node.args.map((arg) => bind(arg, inside));
  const orderBy = node.orderBy.map((item) => bindSortKey(item, bind(item.expr, inside)));
  const options = { distinct, orderBy, ignoreNulls, windowed: over !== undefined };
  const call = placed(node, clause, () => bindSetFunction(node.name, args, options));
  const column = over
    ? clause.windows?.window(call, bindWindow(over, inside, bind))
    : clause.aggregates?.aggregate(call);
  if (column) return column;
  throw misuse(node, clause, `is ${over ? 'a window' : 'an aggregate'} function, and cannot stand in ${clause.name}`);
}

function bindGrouping(node: CallNode, clause: Clause, bind: Bind): Expr {
  if (!clause.aggregates) throw misuse(node, clause, `cannot stand in ${clause.name}`);
  const most = node.name === 'grouping' ? 1 : 63;
  if (node.args.length === 0 || node.args.length > most) {
    throw misuse(node, clause, most === 1 ? 'takes one argument' : `takes 1 to ${most} arguments`);
  }
  return clause.aggregates.grouping(node.args.map((arg) => bind(arg, argumentsOf(node, clause))));
}

function argumentsOf(node: CallNode, { environment, scope, aliases }: Clause): Clause {
  return { name: `the arguments of ${node.name}()`, environment, scope, aliases: aliases?.inArguments ?? aliases };
}

function misuse(node: CallNode, clause: Clause, what: string): ThetisError {
  return errorAt(clause.environment.statement.context, node.offset, 'invalid-query', `${node.name}() ${what},`);
}

/** The function tables know what is wrong with a call, and only the syntax tree knows where it is. */
function placed<Result>(node: CallNode, clause: Clause, resolve: () => Result): Result {
  try {
    return resolve();
  } catch (error) {
    if (!(error instanceof ThetisError)) throw error;
    throw errorAt(clause.environment.statement.context, node.offset, error.code, `${error.message},`);
  }
}
