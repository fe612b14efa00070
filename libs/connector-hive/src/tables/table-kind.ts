import type { MetastoreTable } from '@thetis/metastore';

export type TableKind = 'hive' | 'iceberg' | 'delta' | 'view';

const CHOOSES_FILES = /^(pathGlobFilter|modifiedBefore|modifiedAfter)$/i;

function parameter({ parameters }: MetastoreTable, wanted: string): string {
  const [, value = ''] = Object.entries(parameters).find(([name]) => name.toLowerCase() === wanted) ?? [];
  return value.toLowerCase();
}

export function kindOf(table: MetastoreTable): TableKind {
  if (table.type === 'VIRTUAL_VIEW') return 'view';
  const marks = [parameter(table, 'table_type'), parameter(table, 'spark.sql.sources.provider')];
  const handler = parameter(table, 'storage_handler');
  if (marks.includes('iceberg') || handler.endsWith('.hiveicebergstoragehandler')) return 'iceberg';
  return marks.includes('delta') || handler.endsWith('.deltastoragehandler') ? 'delta' : 'hive';
}

/** What the table is, if its files, read plainly, would not be its rows. */
export function unreadableKindOf(table: MetastoreTable): string | undefined {
  const provider = parameter(table, 'spark.sql.sources.provider');
  const marks = [
    provider,
    table.storage.inputFormat,
    ...['table_type', 'storage_handler', 'connector'].map((name) => parameter(table, name)),
  ].join();
  if (parameter(table, 'transactional') === 'true') return 'a transactional table';
  if (/hudi|hoodie/i.test(marks)) return 'a Hudi table';
  if (/paimon/i.test(marks)) return 'a Paimon table';
  if (table.parameters.storage_handler) return `a table of the storage handler ${table.parameters.storage_handler}`;
  if (parameter(table, 'projection.enabled') === 'true') return 'a table with partition projection';
  if (provider === '' || provider === 'hive') return undefined;
  if (!/(^|\.)(parquet|orc)($|\.)/.test(provider)) return `a table of Spark's data source '${provider}'`;
  if (!/parquet|orc/i.test(table.storage.serde)) return 'a table that Spark describes in a form of its own';
  const option = Object.keys(table.storage.serdeParameters).find((name) => CHOOSES_FILES.test(name));
  if (option !== undefined) return `a table with Spark's option '${option}'`;
  const isPartitioned = Number(parameter(table, 'spark.sql.sources.schema.numpartcols')) > 0;
  return isPartitioned && parameter(table, 'spark.sql.partitionprovider') !== 'catalog'
    ? "a table whose partitions Spark keeps outside the metastore (until Spark's MSCK REPAIR TABLE)"
    : undefined;
}

/** Spark keeps the true location of a data source's table here, and may put a placeholder in the usual place. */
export function locationOf(table: MetastoreTable): string {
  const { location, serdeParameters } = table.storage;
  const isPlaceholder = location === '' || location.includes('__PLACEHOLDER__');
  return (isPlaceholder ? serdeParameters.path : undefined) ?? location;
}
