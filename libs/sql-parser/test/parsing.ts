import { ThetisError } from '@thetis/errors';
import { parseStatement, type QueryNode } from '../src';

export function queryOf(sql: string): QueryNode {
  const statement = parseStatement(sql);
  if (statement.kind !== 'query') throw new Error(`Not a query: ${sql}`);
  return statement.query;
}

export function errorOf(sql: string): ThetisError {
  try {
    parseStatement(sql);
  } catch (error) {
    if (error instanceof ThetisError) return error;
    throw error;
  }
  throw new Error(`Parsed without an error: ${sql.slice(0, 200)}`);
}
