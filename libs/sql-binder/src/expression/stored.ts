import { isDeepStrictEqual } from 'node:util';
import { ThetisError } from '@thetis/errors';
import { type Expr, isMovable } from '@thetis/query-tree';
import type { StoredColumn } from '@thetis/schema';
import type { SessionFacts } from '@thetis/sql-functions';
import type { ExprNode } from '@thetis/sql-parser';
import type { BindContext } from '../bind-context';
import type { StatementState } from '../environment';
import { NO_QUALIFIER } from '../scope';
import type { Clause } from './clause';
import { bindExpression } from './expression';

const NAME = 'a stored expression';

type Columns = readonly Pick<StoredColumn, 'id' | 'name' | 'type'>[];

/** Where the names are a table's columns, under their stored ids. */
export function storedScope(columns: Columns, context: BindContext): Clause {
  const refuse = (what: string) => (): never => {
    throw new ThetisError('invalid-query', `${what} cannot stand in ${NAME}`);
  };
  let lastId = Math.max(0, ...columns.map(({ id }) => id));
  const statement: StatementState = {
    context: { ...context, variable: refuse('A variable') },
    table: refuse('A table'),
    bindBlock: refuse('A subquery'),
    nextId: () => ++lastId,
  };
  const fields = columns.map(({ id, name, type }) => ({
    name,
    qualifier: NO_QUALIFIER,
    expr: { kind: 'column', id, name, type } as const,
  }));
  return { name: NAME, environment: { statement, ctes: [] }, scope: { fields } };
}

/** An expression whose value depends on the row alone. */
export function bindStoredExpression(node: ExprNode, columns: Columns, context: BindContext): Expr {
  const { session } = context;
  const expr = bindExpression(node, storedScope(columns, context));
  // What depends on the session binds differently in another.
  const other = bindExpression(node, storedScope(columns, { ...context, session: unlike(session) }));
  if (isMovable(expr) && isDeepStrictEqual(expr, other)) return expr;
  throw new ThetisError(
    'invalid-query',
    `What is random, or depends on the time, the session or its time zone, cannot stand in ${NAME}`,
  );
}

/** A session that differs in every fact. */
export function unlike({ timeZone, now, user, catalog, database, connectionId }: SessionFacts): SessionFacts {
  // Every field of a date and of a time differs, also between any two zones.
  const shift = (400 * 86_400 + 3661) * 1e6 + 111_111;
  return {
    timeZone: timeZone === '+05:17' ? '-03:43' : '+05:17',
    now: now + shift,
    user: `${user}'`,
    catalog: `${catalog}'`,
    database: `${database ?? ''}'`,
    connectionId: connectionId + 1,
  };
}
