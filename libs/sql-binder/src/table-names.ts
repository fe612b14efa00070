import { ThetisError } from '@thetis/errors';
import type { SessionFacts } from '@thetis/sql-functions';
import type { NameNode, TableNode } from '@thetis/sql-parser';
import type { TableName, TableReference } from '@thetis/types';

type CurrentDatabase = Pick<SessionFacts, 'catalog'> & Partial<Pick<SessionFacts, 'database'>>;

/** Completes `[catalog.]db` from the session. */
export function resolveDatabaseName(
  { parts }: Pick<NameNode, 'parts'>,
  session: CurrentDatabase,
): Omit<TableName, 'name'> {
  const database = parts.at(-1) ?? session.database;
  if (database === undefined) throw new ThetisError('no-database', 'No database selected');
  return { catalog: parts.at(-2) ?? session.catalog, database };
}

/** Completes `[[catalog.]db.]table` from the session. */
export function resolveTableName({ parts }: NameNode, session: CurrentDatabase): TableName {
  return { ...resolveDatabaseName({ parts: parts.slice(0, -1) }, session), name: parts.at(-1) ?? '' };
}

/** The table that a query names, with the version that it asks for. A time is on the clocks of `timeZone`. */
export function resolveTableReference(
  { name, version }: TableNode,
  session: CurrentDatabase,
  timeZone: string,
): TableReference {
  const table = resolveTableName(name, session);
  if (!version) return table;
  const { by: kind, text } = version;
  return { ...table, asOf: kind === 'time' ? { kind, text, timeZone } : { kind, text } };
}

/** The database in which each catalog describes itself. Its name, and those of its tables, may be in any case. */
export const INFORMATION_SCHEMA = 'information_schema';

export const isInformationSchema = (database: string): boolean => database.toLowerCase() === INFORMATION_SCHEMA;

/** `what` names a statement that would make or change `database`, or something in it. */
export function requireWritable(database: string, what: string): void {
  if (!isInformationSchema(database)) return;
  throw new ThetisError('invalid-query', `${what} is refused: '${INFORMATION_SCHEMA}' is built in and read-only`);
}
