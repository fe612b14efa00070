import { hasCode, ThetisError } from '@thetis/errors';
import { formatTableName, type Table } from '@thetis/types';
import type { StatementContext } from '../context';
import { lookUp } from '../lookup';

export const ICEBERG_META = 'iceberg_meta';
export const ICEBERG_META_PROPERTIES = ['table', 'query_type'];

const invalid = (problem: string): Error => new ThetisError('invalid-argument', `iceberg_meta() ${problem}`);

/** Another way to say `catalog.db.table$query_type`. */
export async function icebergMeta(
  [table = '', part = '']: readonly string[],
  context: Pick<StatementContext, 'catalogs' | 'call'>,
): Promise<Table> {
  // A nested namespace has dots of its own.
  const [, catalog, database, name] = /^([^.]+)\.(.+)\.([^.]+)$/.exec(table) ?? [];
  if (!catalog || !database || !name) throw invalid(`takes a "table" as catalog.database.table, not '${table}'`);
  const directory = lookUp(context);
  const found = await directory.table({ catalog, database, name: `${name}$${part}` }).catch((error: unknown) => {
    if (!hasCode(error, 'unknown-table')) throw error;
  });
  const known = found ?? (await directory.table({ catalog, database, name }));
  if (known.native?.['format'] !== 'iceberg')
    throw invalid(`needs an Iceberg table, which '${formatTableName({ catalog, database, name })}' is not`);
  if (!found) throw invalid(`has no "query_type" '${part}'`);
  return found;
}
