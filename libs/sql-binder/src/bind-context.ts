import { type ErrorCode, ThetisError, unknownName } from '@thetis/errors';
import type { Expr } from '@thetis/query-tree';
import type { SessionFacts } from '@thetis/sql-functions';
import { placeOf as lineAndColumn, type TableFunctionNode, type VariableNode } from '@thetis/sql-parser';
import type { Table, TableReference } from '@thetis/types';

/** What a statement's names mean. */
export interface BindContext {
  /** The whole text that was parsed, which the offsets in the syntax tree index. */
  readonly sql: string;
  readonly session: SessionFacts;
  getTable(name: TableReference): Promise<Table>;
  /** The table that a call such as `catalogs()` stands for. Absent where a statement can call none. */
  tableFunction?(node: TableFunctionNode): Promise<Table>;
  /** A constant. */
  variable(node: VariableNode): Expr;
}

export function placeOf({ sql }: BindContext, offset: number): string {
  return `at ${lineAndColumn(sql, offset)}`;
}

export function errorAt(context: BindContext, offset: number, code: ErrorCode, message: string): ThetisError {
  return new ThetisError(code, `${message} ${placeOf(context, offset)}`);
}

export function unknownColumn(name: string, where: string, candidates: readonly { name: string }[]): ThetisError {
  const names = candidates.map((candidate) => candidate.name);
  return unknownName('unknown-column', `Unknown column '${name}' in ${where}`, name, names);
}

/** Column names, unlike table names, are not case-sensitive. */
export function sameName(a: string, b: string): boolean {
  return a === b || a.toLowerCase() === b.toLowerCase();
}

export function refuseRepeatedNames(names: readonly string[], where: string): void {
  const seen = new Set<string>();
  for (const name of names) {
    if (seen.has(name.toLowerCase()))
      throw new ThetisError('duplicate-column', `Duplicate column name '${name}' in ${where}`);
    seen.add(name.toLowerCase());
  }
}
