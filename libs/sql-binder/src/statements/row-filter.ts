import type { SelectNode, TableFunctionNode } from '@thetis/sql-parser';
import type { Table } from '@thetis/types';
import type { BindContext } from '../bind-context';
import { STAR } from '../query/block';
import { bindFrom } from '../query/from';
import { bindSelect } from '../query/select';
import { type BoundQuery, openEnvironment, type ResultColumn, toBoundQuery } from './query';

/** A query for the rows of a listing, such as a SHOW's, filtered and sorted by its columns. */
export async function bindRowFilter(
  listing: Table,
  { where, orderBy }: Pick<SelectNode, 'where' | 'orderBy'>,
  context: BindContext,
): Promise<BoundQuery> {
  const environment = await openEnvironment([where, orderBy], context);
  const statement = { ...environment.statement, table: () => listing };
  const input = bindFrom({ kind: 'table', name: { parts: [listing.name], offset: 0 } }, { ...environment, statement });
  return toBoundQuery(bindSelect({ items: [STAR], distinct: false, where, orderBy }, input, environment));
}

export async function columnsOfTableFunction(node: TableFunctionNode, context: BindContext): Promise<ResultColumn[]> {
  const { fields } = bindFrom(node, await openEnvironment(node, context));
  return fields.map(({ name, expr }) => ({ name, type: expr.type }));
}
