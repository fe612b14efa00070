import type { MetastoreTable } from '@thetis/metastore';

export type TableKind = 'hive' | 'iceberg' | 'delta' | 'view';

const CHOOSES_FILES = /^(pathGlobFilter|modifiedBefore|modifiedAfter)$/i;

function parameter({ parameters }: MetastoreTable, wanted: string): string {
  const [, value = ''] = Object.entries(parameters).find(([name]) => name.toLowerCase() === wanted) ?? [];
  return value.toLowerCase();
}

/** The data source of a table that Spark made with `USING`, by its short name. Empty for any other table. */
export function sparkSourceOf(table: MetastoreTable): string {
  const provider = parameter(table, 'spark.sql.sources.provider');
  const [, builtIn] =
    /^(?:org\.apache\.spark|com\.databricks\.spark)\.(?:.*\.)?(parquet|orc|csv|json)\b/.exec(provider) ?? [];
  return builtIn ?? (provider === 'hive' ? '' : provider);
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
  const source = sparkSourceOf(table);
  const marks = [
    source,
    table.storage.inputFormat,
    ...['table_type', 'storage_handler', 'connector'].map((name) => parameter(table, name)),
  ].join();
  if (parameter(table, 'transactional') === 'true') return 'a transactional table';
  if (/hudi|hoodie/i.test(marks)) return 'a Hudi table';
  if (/paimon/i.test(marks)) return 'a Paimon table';
  if (table.parameters.storage_handler) return `a table of the storage handler ${table.parameters.storage_handler}`;
  if (parameter(table, 'projection.enabled') === 'true') return 'a table with partition projection';
  if (source === '') return undefined;
  if (!['parquet', 'orc', 'csv', 'json'].includes(source)) return `a table of Spark's data source '${source}'`;
  const option = Object.keys(table.storage.serdeParameters).find((name) => CHOOSES_FILES.test(name));
  if (option !== undefined) return `a table with Spark's option '${option}'`;
  const isPartitioned = Number(parameter(table, 'spark.sql.sources.schema.numpartcols')) > 0;
  return isPartitioned && parameter(table, 'spark.sql.partitionprovider') !== 'catalog'
    ? "a table whose partitions Spark keeps outside the metastore (until Spark's MSCK REPAIR TABLE)"
    : undefined;
}

/** Spark keeps the true location of a data source's table here, and may put a placeholder in the usual place. */
export function locationOf(table: MetastoreTable): string {
  const { location, serde, serdeParameters } = table.storage;
  const isSparks = sparkSourceOf(table) !== '' && !/parquet|orc/i.test(serde);
  const isPlaceholder = isSparks || location === '' || location.includes('__PLACEHOLDER__');
  return (isPlaceholder ? serdeParameters.path : undefined) ?? location;
}
