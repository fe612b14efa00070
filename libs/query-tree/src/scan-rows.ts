import type { Table } from '@thetis/types';
import type { Query, Scan } from './relation';
import { rewriteRelations } from './relation-walk';

/** Equal for scans that ask for the same rows. Their filters differ only in the ids of their columns. */
export function rowsKey({ table, pushed }: Scan): string {
  const { catalog, database, name, asOf, sourcePath } = table;
  return JSON.stringify([catalog, database, name, asOf, sourcePath, pushed], (key, value: unknown) =>
    key === 'id' ? undefined : value,
  );
}

/** The query with other tables for the scans that have these ids. */
export function withTables(query: Query, tables: ReadonlyMap<number, Table>): Query {
  if (tables.size === 0) return query;
  return rewriteRelations(query, (relation) =>
    relation.kind === 'scan' ? { ...relation, table: tables.get(relation.id) ?? relation.table } : relation,
  );
}
