import { literal } from '@thetis/query-tree';
import type { SelectNode } from '@thetis/sql-parser';
import type { BindContext } from '../bind-context';
import { STAR, valuesOf } from '../query/block';
import { bindSelect } from '../query/select';
import { type BoundQuery, openEnvironment, type ResultColumn, toBoundQuery } from './query';

interface Listing {
  readonly columns: readonly ResultColumn[];
  readonly rows: readonly (readonly (string | null)[])[];
}

/** A query for the rows of a listing, such as a SHOW's, filtered and sorted by its columns. */
export async function bindRowFilter(
  { columns, rows }: Listing,
  { where, orderBy }: Pick<SelectNode, 'where' | 'orderBy'>,
  context: BindContext,
): Promise<BoundQuery> {
  const environment = await openEnvironment([where, orderBy], context);
  const types = columns.map(({ type }) => type);
  // VALUES cannot be empty, so an empty listing is a row of NULLs that the limit drops.
  const cells = (rows.length > 0 ? rows : [[]]).map((row) =>
    types.map((type, index) => literal(type, row[index] ?? null)),
  );
  const input = valuesOf(cells, types, (index) => columns[index]?.name ?? '', environment);
  const limit = rows.length > 0 ? undefined : { count: 0, offset: 0 };
  return toBoundQuery(bindSelect({ items: [STAR], distinct: false, where, orderBy, limit }, input, environment));
}
