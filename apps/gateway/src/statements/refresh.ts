import { unsupported } from '@thetis/errors';
import { isInformationSchema, resolveDatabaseName, resolveTableName } from '@thetis/sql-binder';
import type { RefreshStatement } from '@thetis/sql-parser';
import type { StatementContext } from './context';
import { lookUp } from './lookup';
import { DONE, type Result } from './result';

export async function refresh(statement: RefreshStatement, context: StatementContext): Promise<Result> {
  const { session, catalogs, call } = context;
  if (statement.kind === 'refresh-table') {
    const { catalog, database, name } = resolveTableName(statement.name, session);
    // Nothing of information_schema is cached, so only the name is checked.
    if (isInformationSchema(database)) await lookUp(context).table({ catalog, database, name });
    else await catalogs.refresh({ catalog, database, table: name }, call);
    return DONE;
  }
  // `invalid_cache = false` would spare some caches. Forgetting them too costs only time.
  const unknown = Object.keys(statement.properties).find((key) => key !== 'invalid_cache');
  if (unknown !== undefined) throw unsupported(`The REFRESH property '${unknown}'`);
  const scope =
    statement.kind === 'refresh-catalog' ? { catalog: statement.name } : resolveDatabaseName(statement.name, session);
  if ('database' in scope && isInformationSchema(scope.database)) await lookUp(context).tables(scope);
  else await catalogs.refresh(scope, call);
  return DONE;
}
