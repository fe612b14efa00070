import type {
  CallContext,
  CatalogService,
  IcebergCreation,
  IcebergReceipt,
  IcebergWriteService,
} from '@thetis/contracts';
import { type ErrorCode, hasCode, ThetisError, unsupported } from '@thetis/errors';
import { isIcebergWriter, tableCreationOf, type WritableCatalog, writeTargetOf } from '@thetis/iceberg';
import type { Logger } from '@thetis/service-kit';
import type { ConnectorPool } from '../connector-pool';
import { RowWriter, type RowWriterParts } from './row-writer';

const FORGET_LIMIT_MS = 30_000;

export interface IcebergWriteParts extends RowWriterParts {
  readonly connectors: Pick<ConnectorPool, 'lease'>;
  readonly catalogs: Pick<CatalogService, 'refresh'>;
  readonly log: Pick<Logger, 'warn'>;
}

type Scope = Parameters<CatalogService['refresh']>[0];
type Work<Result> = (catalog: WritableCatalog) => Promise<Result>;

/** Swallows the error that IF EXISTS or IF NOT EXISTS allows. */
async function allowing<Result>(
  isAllowed: boolean,
  codes: ErrorCode[],
  work: Promise<Result>,
): Promise<Result | undefined> {
  try {
    return await work;
  } catch (error) {
    if (isAllowed && hasCode(error, ...codes)) return undefined;
    throw error;
  }
}

export function icebergWriteService(parts: IcebergWriteParts): IcebergWriteService {
  const { connectors, catalogs, log } = parts;
  const rows = new RowWriter(parts);

  async function using<Result>(name: string, context: CallContext, work: Work<Result>): Promise<Result> {
    const lease = await connectors.lease(name, context);
    const { connector } = lease;
    try {
      if (!isIcebergWriter(connector)) throw unsupported(`Writing in the catalog '${name}'`);
      return await work(connector.iceberg);
    } finally {
      lease.release();
    }
  }

  /** A change that fails or is cancelled may still have been made, so the cache is told in any case. */
  async function changing<Result>(scope: Scope, context: CallContext, work: Work<Result>): Promise<Result> {
    try {
      return await using(scope.catalog, context, work);
    } finally {
      const refresh = catalogs.refresh(scope, {
        queryId: context.queryId,
        signal: AbortSignal.timeout(FORGET_LIMIT_MS),
      });
      await allowing(true, ['unknown-database', 'unknown-table'], refresh).catch((error: unknown) =>
        log.warn({ err: error }, 'Could not refresh what was written'),
      );
    }
  }

  async function create(
    catalog: WritableCatalog,
    { table, outline, plan }: IcebergCreation,
    context: CallContext,
  ): Promise<IcebergReceipt> {
    const { database, name } = table;
    const { signal } = context;
    const creation = tableCreationOf(name, outline);
    if (!plan) return catalog.createTable(database, creation, signal).then(() => ({ rows: 0 }));
    if (await catalog.loadTable(database, name, signal))
      throw new ThetisError('table-exists', `Table '${name}' already exists`);
    return rows.create(catalog, table, await catalog.stageTable(database, creation, signal), plan, context);
  }

  async function dropDatabase(
    catalog: WritableCatalog,
    database: string,
    force: boolean,
    signal: AbortSignal,
  ): Promise<void> {
    const tables = await catalog.listTables(database, signal);
    if (tables.length > 0 && !force)
      throw new ThetisError('invalid-query', `Database '${database}' has tables. Drop them first, or add FORCE`);
    for (const name of tables) await allowing(true, ['unknown-table'], catalog.dropTable(database, name, signal));
    await catalog.dropDatabase(database, signal);
  }

  const scopeOf = ({ catalog, database, name }: IcebergCreation['table']): Scope => ({
    catalog,
    database,
    table: name,
  });

  return {
    findTarget: ({ table, branch }, context) =>
      using(table.catalog, context, async (catalog) => {
        const found = await catalog.loadTable(table.database, table.name, context.signal);
        return found && writeTargetOf(found.metadata, branch);
      }),
    insert: (request, context) =>
      changing(scopeOf(request.table), context, (catalog) => rows.insert(catalog, request, context)),
    createTable: (request, context) =>
      changing(
        scopeOf(request.table),
        context,
        async (catalog) =>
          (await allowing(request.ifNotExists, ['table-exists'], create(catalog, request, context))) ?? { rows: 0 },
      ),
    dropTable: ({ table, ifExists }, context) =>
      changing(scopeOf(table), context, (catalog) =>
        allowing(ifExists, ['unknown-table'], catalog.dropTable(table.database, table.name, context.signal)),
      ),
    createDatabase: ({ properties, ifNotExists, ...scope }, context) =>
      changing(scope, context, (catalog) =>
        allowing(ifNotExists, ['database-exists'], catalog.createDatabase(scope.database, properties, context.signal)),
      ),
    dropDatabase: ({ ifExists, force, ...scope }, context) =>
      changing(scope, context, (catalog) =>
        allowing(ifExists, ['unknown-database'], dropDatabase(catalog, scope.database, force, context.signal)),
      ),
  };
}
