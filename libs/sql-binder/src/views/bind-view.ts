import type { InternalView } from '@thetis/schema';
import { formatTableName } from '@thetis/types';
import type { BoundBlock, Environment } from '../environment';
import type { Expansion } from '../fetch-tables';
import { checkComparedInHive, checkedHiveView } from '../hive-views';
import type { BoundRelation } from '../scope';
import { withActualTables } from './sources';
import { inView } from './view-error';

const isFetched = (view: InternalView): view is InternalView & Expansion => 'query' in view;

/** A view is a derived table that sees nothing of the statement around it. */
export function bindView(view: InternalView, { statement }: Environment): BoundRelation {
  if (!isFetched(view)) throw new Error(`View '${formatTableName(view)}' was not fetched`);
  // The reader's `sql_mode` must not change what the view means. With no flag, whatever could be stored is accepted.
  const session = { ...statement.context.session, sqlMode: [] };
  const context = { ...statement.context, session, sql: view.view.query.sql };
  let block: BoundBlock;
  try {
    const isHive = view.view.dialect === 'hive';
    const own = { ...statement, context, table: view.table, checkCompared: isHive ? checkComparedInHive : undefined };
    block = statement.bindBlock(view.query, { statement: own, ctes: [] });
    if (isHive) block = checkedHiveView(view.view, block);
  } catch (error) {
    throw inView(view, error);
  }
  const outputs = new Map(view.view.columns.map(({ name }, index) => [name, block.fields[index]]));
  const qualifier = [view.catalog, view.database, view.name];
  // `view.columns` may be fewer than the outputs, or in another order, if the reader is itself a stored query.
  const fields = view.columns.map(({ name }) => {
    const field = outputs.get(name);
    if (!field) throw new Error(`The query of view '${formatTableName(view)}' has no output for '${name}'`);
    return { name, qualifier, expr: field.expr, origin: field.origin };
  });
  return { relation: withActualTables(block.relation), fields };
}
