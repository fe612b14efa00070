import type { SourceTable } from '@thetis/connector-api';
import type { MetastoreTable } from '@thetis/metastore';

/** The shape of `InternalView`, which the binder expands. */
interface SourceView extends SourceTable {
  readonly view: {
    readonly query: { readonly sql: string; readonly catalog: string; readonly database: string; readonly sources: [] };
    readonly columns: SourceTable['columns'];
    readonly comment?: string;
    readonly dialect: 'hive';
    readonly refusal?: string;
    readonly outputNames?: readonly string[];
  };
}

function refusalOf({ parameters, viewText }: MetastoreTable): string | undefined {
  if (parameters.presto_view === 'true') return 'it is a view of Trino, Presto or Athena';
  if (parameters.table_type?.toLowerCase() === 'iceberg-view') return 'it is an Iceberg view';
  const home = parameters['view.catalogAndNamespace.part.0'] ?? 'spark_catalog';
  if (home !== 'spark_catalog') return `its names are those of Spark's catalog '${home}'`;
  const [setting] =
    Object.entries(parameters).find(
      ([name, value]) =>
        /^view\.sqlConfig\.spark\.sql\.(caseSensitive|ansi\.doubleQuotedIdentifiers|legacy\.(?!timeParser|parquet|createHive))/.test(
          name,
        ) && value === 'true',
    ) ?? [];
  if (setting !== undefined) return `it was made under ${setting.replace('view.sqlConfig.', '')}`;
  return viewText === undefined ? 'the metastore does not have its text' : undefined;
}

function outputNamesOf({ parameters }: MetastoreTable): string[] | undefined {
  const names: string[] = [];
  for (let name; (name = parameters[`view.query.out.col.${names.length}`]) !== undefined;) names.push(name);
  return names.length > 0 ? names : undefined;
}

export function viewOf(catalog: string, table: MetastoreTable, described: SourceTable): SourceView {
  // Hive qualifies each name. Spark leaves them, and notes the database that was in use.
  const { 'view.catalogAndNamespace.part.1': current, 'view.default.database': former } = table.parameters;
  const database = (current ?? former ?? table.database).toLowerCase();
  const { columns, comment } = described;
  const query = { sql: table.viewText ?? '', catalog, database, sources: [] as [] };
  const [refusal, outputNames] = [refusalOf(table), outputNamesOf(table)];
  return { ...described, view: { query, columns, comment, dialect: 'hive', refusal, outputNames } };
}
