import { unsupported } from '@thetis/errors';
import { resolveDatabaseName, resolveTableName } from '@thetis/sql-binder';
import type { RefreshStatement } from '@thetis/sql-parser';
import type { StatementContext } from './context';
import { DONE, type Result } from './result';

export async function refresh(statement: RefreshStatement, context: StatementContext): Promise<Result> {
  const { session, catalogs, call } = context;
  if (statement.kind === 'refresh-table') {
    const { catalog, database, name } = resolveTableName(statement.name, session);
    await catalogs.refresh({ catalog, database, table: name }, call);
    return DONE;
  }
  // `invalid_cache = false` would spare some caches. Forgetting them too costs only time.
  const unknown = Object.keys(statement.properties).find((key) => key !== 'invalid_cache');
  if (unknown !== undefined) throw unsupported(`The REFRESH property '${unknown}'`);
  await catalogs.refresh(
    statement.kind === 'refresh-catalog' ? { catalog: statement.name } : resolveDatabaseName(statement.name, session),
    call,
  );
  return DONE;
}
