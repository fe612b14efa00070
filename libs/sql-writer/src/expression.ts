import {
  type Case,
  type Column,
  type Expr,
  isMovable,
  isVolatile,
  operandsOf,
  referencedColumns,
} from '@thetis/query-tree';
import { spellCall, spellCast } from '@thetis/sql-functions';
import { formatType } from '@thetis/types';
import { type ExpressionContext, loneContext } from './context';
import { type Dialect, Unsayable } from './dialect';
import { countMentions, fillTemplate } from './template';

/** Longer arguments are not repeated, or nested calls would grow exponentially. */
const LONGEST_REPEATED = 400;

/** Writes an expression that holds no subquery. `nameOf` gives the SQL for each column. */
export function writeExpression(expr: Expr, dialect: Dialect, nameOf: (column: Column) => string): string {
  return write(expr, loneContext(dialect, nameOf));
}

export function canWrite(expr: Expr, dialect: Dialect): boolean {
  try {
    writeExpression(expr, dialect, ({ name }) => dialect.identifier(name));
    return true;
  } catch (error) {
    if (error instanceof Unsayable) return false;
    throw error;
  }
}

/** The result binds as tightly as a name does, so no engine's precedence matters. */
export function write(expr: Expr, context: ExpressionContext): string {
  const { dialect } = context;
  const sql = (operand: Expr): string => write(operand, context);
  switch (expr.kind) {
    case 'literal':
      return dialect.literal(expr);
    case 'column':
      return context.nameOf(expr);
    case 'cast': {
      const template = spellCast(expr.operand.type, expr.type, dialect.name);
      if (template !== undefined) return applyTemplate(template, [expr.operand], context);
      throw new Unsayable(`A cast from ${formatType(expr.operand.type)} to ${formatType(expr.type)}`, dialect);
    }
    case 'call': {
      const template = spellCall(expr, dialect.name, { narrow: context.narrow });
      if (template !== undefined) return applyTemplate(template, expr.args, context);
      throw new Unsayable(`Function ${expr.name}`, dialect);
    }
    case 'comparison':
      return `(${sql(expr.left)} ${expr.operator === '<=>' ? dialect.nullSafeEquals : expr.operator} ${sql(expr.right)})`;
    case 'between':
      return `(${sql(expr.operand)} BETWEEN ${sql(expr.low)} AND ${sql(expr.high)})`;
    case 'in-list':
      return withOperand(expr.operand, context, (operand) => `(${operand} IN (${expr.values.map(sql).join(', ')}))`);
    case 'is-null':
      return `(${sql(expr.operand)} IS NULL)`;
    case 'not':
      return `(NOT ${sql(expr.operand)})`;
    case 'logical':
      return `(${expr.operands.map(sql).join(` ${expr.operator.toUpperCase()} `)})`;
    case 'case':
      return writeCase(expr, context);
    case 'scalar-subquery':
      return `(${context.subquery(expr.query)})`;
    case 'exists':
      return `(EXISTS (${context.subquery(expr.query)}))`;
    case 'quantified':
      return `(${sql(expr.operand)} ${expr.operator} ${expr.quantifier.toUpperCase()} (${context.subquery(expr.query)}))`;
    case 'lambda':
      return `lambda p${expr.depth}: ${sql(expr.body)}`;
    case 'lambda-parameter':
      return expr.position === undefined ? `p${expr.depth}` : `struct_extract_at(p${expr.depth}, ${expr.position + 1})`;
  }
}

function writeCase({ operand, branches, otherwise }: Case, context: ExpressionContext): string {
  const arms = branches.map(({ when, result }) => `WHEN ${write(when, context)} THEN ${write(result, context)}`);
  const rest = `${arms.join(' ')} ELSE ${write(otherwise, context)} END`;
  return operand ? withOperand(operand, context, (text) => `(CASE ${text} ${rest})`) : `(CASE ${rest})`;
}

/** Engines may expand IN and CASE into one comparison for each value, and so evaluate the operand again. */
function withOperand(operand: Expr, context: ExpressionContext, body: (operand: string) => string): string {
  const text = write(operand, context);
  if (!isVolatile(operand)) return body(text);
  return bindOnce([text], context, ([reference = text]) => body(reference));
}

/** Some functions take nothing but a literal, and a lambda is no value. */
const staysInPlace = (arg: Expr | undefined): boolean => arg?.kind === 'literal' || arg?.kind === 'lambda';

function applyTemplate(template: string, args: readonly Expr[], context: ExpressionContext): string {
  const hasLambda = template.includes('lambda ') || args.some(({ kind }) => kind === 'lambda');
  if (context.correlated && hasLambda && referencedColumns(args).size > 0) return applyPacked(template, args, context);
  const texts = args.map((arg) => write(arg, context));
  const mentions = countMentions(template, args.length);
  // What a template mentions inside a lambda is evaluated for each element, and may hold no subquery.
  const firstLambda = template.indexOf('lambda ');
  const inLambdas = countMentions(firstLambda < 0 ? '' : template.slice(firstLambda), args.length);
  const isRepeatable = (arg: Expr, index: number): boolean =>
    ((mentions[index] ?? 0) < 2 && inLambdas[index] === 0) ||
    staysInPlace(arg) ||
    ((texts[index] ?? '').length <= LONGEST_REPEATED && isMovable(arg));
  if (args.every(isRepeatable)) return `(${fillTemplate(template, texts)})`;

  const isBound = (index: number): boolean => !staysInPlace(args[index]);
  const values = texts.filter((_, index) => isBound(index));
  return bindOnce(values, context, (references) => {
    const filled = texts.map((text, index) => (isBound(index) ? (references.shift() ?? text) : text));
    return fillTemplate(template, filled);
  });
}

/** The engine cannot find an enclosing query's column from inside a lambda, so all that the call reads is handed in. */
function applyPacked(template: string, args: readonly Expr[], context: ExpressionContext): string {
  const captured = new Map(
    args.flatMap((arg) => (arg.kind === 'lambda' ? columnsIn(arg) : [])).map((each) => [each.id, each]),
  );
  const handed = [...captured.values(), ...args.filter((arg) => !staysInPlace(arg))];
  const values = handed.map((value) => write(value, context));
  return bindOnce(values, context, (references) => {
    const referenceTo = (value: Expr | undefined): string | undefined =>
      references[handed.findIndex((each) => each === value)];
    const nameOf = (column: Column): string => referenceTo(captured.get(column.id)) ?? context.nameOf(column);
    const inside = { ...context, correlated: false, nameOf };
    return fillTemplate(
      template,
      args.map((arg) => referenceTo(arg) ?? write(arg, inside)),
    );
  });
}

const columnsIn = (expr: Expr): Column[] => (expr.kind === 'column' ? [expr] : operandsOf(expr).flatMap(columnsIn));

function bindOnce(values: string[], context: ExpressionContext, body: (references: string[]) => string): string {
  const { dialect } = context;
  if (!dialect.bindOnce) throw new Unsayable('An argument that must be evaluated once', dialect);
  return `(${dialect.bindOnce(context.freshName(), values, body)})`;
}
