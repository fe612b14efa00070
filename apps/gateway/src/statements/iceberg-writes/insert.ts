import type { IcebergInsert } from '@thetis/contracts';
import { unsupported } from '@thetis/errors';
import type { Query } from '@thetis/query-tree';
import { type BindContext, bindIcebergInsert, isInformationSchema, resolveTableName } from '@thetis/sql-binder';
import type { InsertStatement } from '@thetis/sql-parser';
import type { TableName, TableReference } from '@thetis/types';
import type { StatementContext } from '../context';
import { bindContext, plan } from '../planning';
import type { Result } from '../result';
import { committed, icebergWriter, typeOfCatalog } from './writer';

/** The types of catalog that may hold Iceberg tables. */
const LAKES = ['iceberg', 'hms'];

export type BoundIcebergWrite = Omit<IcebergInsert, 'plan'> & { readonly query: Query };

const spelling = ({ database, name }: TableName): string => `${database}.${name}`.toLowerCase();

const isHeadOf = (branch: string, { asOf }: TableReference): boolean =>
  asOf ? ['branch', 'label'].includes(asOf.kind) && asOf.text === branch : branch === 'main';

/** Nothing, if the target is no Iceberg table. */
export async function bindIcebergWrite(
  statement: InsertStatement,
  context: StatementContext,
): Promise<BoundIcebergWrite | undefined> {
  const { session, variables, catalogs, call } = context;
  const { branch } = statement;
  const table = resolveTableName(statement.table, session);
  if (isInformationSchema(table.database) || !LAKES.includes(await typeOfCatalog(table.catalog, context)))
    return undefined;
  const target = await icebergWriter(context).findTarget({ table, branch }, call);
  if (!target) {
    // It throws for a table that is gone, which the cache may still hold.
    await catalogs.refresh({ catalog: table.catalog, database: table.database, table: table.name }, call);
    return undefined;
  }

  const binding = await bindContext(context);
  let readsTable = false;
  const getTable: BindContext['getTable'] = async (name: TableReference) => {
    if (!statement.overwrite || spelling(name) !== spelling(table)) return binding.getTable(name);
    // The commit looks for changes since `target`, so nothing older may be read, through any catalog or in any letter case.
    await catalogs.refresh({ catalog: name.catalog, database: name.database, table: name.name }, call);
    const found = await binding.getTable(name);
    const { uuid = '', branch: written } = target.base;
    readsTable ||= found.native?.['uuid'] === uuid && isHeadOf(written, name);
    return found;
  };
  const { query, sources, fixed } = await bindIcebergInsert(statement, table, target.columns, { ...binding, getTable });
  const isDynamic =
    statement.overwrite === 'touched' || variables.text('iceberg_partition_overwrite_mode') === 'dynamic';
  const scope = fixed.length > 0 ? fixed : isDynamic ? 'touched' : 'table';
  return { table, base: target.base, query, sources, overwrite: statement.overwrite && { scope, readsTable } };
}

export async function insertIntoIceberg(
  { query, ...bound }: BoundIcebergWrite,
  context: StatementContext,
): Promise<Result> {
  if (context.session.transaction) throw unsupported('Writing an Iceberg table between BEGIN and COMMIT');
  const planned = await plan(query, context);
  return committed(await icebergWriter(context, planned).insert({ ...bound, plan: planned }, context.call));
}
