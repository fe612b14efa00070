import { unsupported } from '@thetis/errors';
import type { StoredColumn, StoredQuery } from '@thetis/schema';
import type { TableClauses, ViewColumnNode, WrittenQueryNode } from '@thetis/sql-parser';
import type { BindContext } from '../bind-context';
import { columnsFromQuery } from '../ddl/query-columns';
import type { BoundBlock } from '../environment';
import { hasSqlMode } from '../sql-mode';
import { openEnvironment } from '../statements/query';
import { recordSources } from './sources';
import { kindOf, walkSyntax } from './walk-syntax';

/** Their values belong to the statement or the session that makes the view, which no reader shares. */
const REFUSED: ReadonlyMap<unknown, string> = new Map([
  ['user-variable', 'A user variable'],
  ['system-variable', 'A system variable'],
  ['parameter', 'A parameter'],
  ['set-var', 'A SET_VAR hint'],
]);

export interface ViewQueryNode extends WrittenQueryNode {
  readonly columns?: readonly ViewColumnNode[];
}

interface BoundStoredQuery {
  readonly stored: StoredQuery;
  readonly block: BoundBlock;
  readonly columns: readonly StoredColumn[];
}

/** Checks the query of a new view, of either kind, and gives what is kept of it. */
export async function bindStoredQuery(
  { query, queryText, columns: written }: ViewQueryNode,
  context: BindContext,
  keys?: TableClauses['keys'],
): Promise<BoundStoredQuery> {
  walkSyntax(query, ({ node }) => {
    const what = REFUSED.get(kindOf(node));
    if (what) throw unsupported(`${what} in a view`);
    if ('pipes' in node && hasSqlMode(context, 'PIPES_AS_CONCAT')) throw unsupported('In a view, || for concat()');
  });
  const environment = await openEnvironment(query, context);
  const block = environment.statement.bindBlock(query, environment);
  const { catalog, database } = context.session;
  const columns = columnsFromQuery(block, { query, keys, columnNames: written?.map(({ name }) => name) });
  return {
    stored: { sql: queryText, catalog, database, sources: recordSources(query, environment.statement) },
    block,
    columns: columns.map((column, index) => ({ ...column, comment: written?.[index]?.comment })),
  };
}
