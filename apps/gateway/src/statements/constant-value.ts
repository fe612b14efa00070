import { ThetisError, unsupported } from '@thetis/errors';
import { type Column, columnsOf, comparison, type Expr, literal, project, type Query } from '@thetis/query-tree';
import { bindScalars } from '@thetis/sql-binder';
import { bindCall, canCast, castTo, type SessionFacts } from '@thetis/sql-functions';
import type { ExprNode } from '@thetis/sql-parser';
import { type DataType, formatType, hasLiterals, isNested, isSketch, JSON_TYPE, STRING } from '@thetis/types';
import type { StatementContext } from './context';
import { bindContext, evaluate } from './planning';

/** How a value of a type that has no literals is put into text, and taken out again. */
interface Carrier {
  readonly pack: (value: Expr) => Expr;
  readonly unpack: (text: Expr) => Expr;
}

function carrierOf(type: DataType, session: SessionFacts): Carrier | undefined {
  const byFunctions = (pack: string, unpack: string): Carrier => ({
    pack: (value) => bindCall(pack, [value], session),
    unpack: (text) => castTo(bindCall(unpack, [text], session), type),
  });
  const byCasts = (via: DataType): Carrier => ({
    pack: (value) => castTo(castTo(value, via), STRING),
    unpack: (text) => castTo(castTo(text, via), type),
  });
  if (type.kind === 'varbinary') return byFunctions('hex', 'unhex');
  if (type.kind === 'bitmap') return byFunctions('bitmap_to_string', 'bitmap_from_string');
  if (isSketch(type)) return undefined;
  // The text of a nested value does not escape the strings in it, as JSON does.
  const via = isNested(type) ? JSON_TYPE : type;
  return canCast(type, via) && canCast(via, type) ? byCasts(via) : undefined;
}

async function carried(query: Query, value: Column, session: SessionFacts, context: StatementContext): Promise<Expr> {
  const what = `A value of type ${formatType(value.type)} in a variable`;
  const carrier = carrierOf(value.type, session);
  if (!carrier) throw unsupported(what);
  const packed = carrier.pack(value);
  const shown = (expr: Expr): Expr => (isNested(expr.type) ? castTo(expr, STRING) : carrier.pack(expr));
  const survives = comparison('<=>', shown(value), shown(carrier.unpack(packed)));
  const outputs = [packed, survives].map((expr, index) => ({
    expr,
    column: { ...value, id: value.id + index + 1, type: expr.type },
  }));
  const [[text = null, exact] = []] = await evaluate(project(query, outputs), context);
  if (exact !== '1') throw new ThetisError('unsupported', `${what} is not supported where it cannot be kept exactly`);
  return text === null ? literal(value.type, null) : carrier.unpack(literal(STRING, text));
}

/** Computes an expression now, and gives a constant with its type and its value. */
export async function constantOf(node: ExprNode, context: StatementContext): Promise<Expr> {
  const binding = await bindContext(context);
  const { query } = await bindScalars([node], binding);
  const expr = query.kind === 'select' ? query.outputs[0]?.expr : undefined;
  if (expr?.kind === 'literal') return expr;
  const [column] = columnsOf(query);
  if (!column) throw new Error('A scalar query has no column');
  if (!hasLiterals(column.type)) return carried(query, column, binding.session, context);
  const [row] = await evaluate(query, context);
  return literal(column.type, row?.[0] ?? null);
}
