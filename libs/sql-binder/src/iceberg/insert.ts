import { ThetisError, unsupported } from '@thetis/errors';
import type { ColumnSource, TargetColumn } from '@thetis/iceberg';
import type { Query } from '@thetis/query-tree';
import { castTo } from '@thetis/sql-functions';
import type { InsertStatement } from '@thetis/sql-parser';
import { formatTableName, STRING, type TableName } from '@thetis/types';
import { type BindContext, refuseRepeatedNames, sameName, unknownColumn } from '../bind-context';
import { bindGivenRows, listedRows } from '../dml/given-rows';
import { towards } from '../dml/cells';
import { defaultOf } from '../dml/target';
import type { Environment } from '../environment';
import { bindCell } from '../query/block';
import { openEnvironment } from '../statements/query';

export interface BoundIcebergInsert {
  readonly query: Query;
  /** One for each of the table's columns. */
  readonly sources: readonly ColumnSource[];
  /** The places of the columns that the PARTITION clause names. */
  readonly fixed: readonly number[];
}

type ColumnFinder = (name: string) => TargetColumn;

function bindPartitionValues(
  { partitionValues = [] }: InsertStatement,
  find: ColumnFinder,
  environment: Environment,
): Map<TargetColumn, string | null> {
  refuseRepeatedNames(
    partitionValues.map(({ column }) => column),
    'PARTITION',
  );
  return new Map(
    partitionValues.map(({ column: name, value }) => {
      const column = find(name);
      if (!column.partitions)
        throw new ThetisError(
          'invalid-query',
          `PARTITION may name only a column whose own values partition the table, and '${name}' is none`,
        );
      const text = castTo(towards(column.type, bindCell(value, environment)), STRING);
      if (text.kind !== 'literal')
        throw new ThetisError('invalid-query', `The value of '${name}' in PARTITION must be a literal`);
      return [column, text.value];
    }),
  );
}

function refuseObscureDefault({ name, needsValue }: TargetColumn): void {
  if (needsValue) throw unsupported(`The default of the Iceberg column '${name}', in place of a value,`);
}

function defaultSource(column: TargetColumn): ColumnSource {
  refuseObscureDefault(column);
  const node = defaultOf(column);
  return { constant: node.kind === 'string' ? node.value : null };
}

export async function bindIcebergInsert(
  node: InsertStatement,
  table: TableName,
  columns: readonly TargetColumn[],
  context: BindContext,
): Promise<BoundIcebergInsert> {
  if (node.label !== undefined) throw unsupported('WITH LABEL on an Iceberg table');
  if (node.partitions)
    throw unsupported('Naming the partitions of an Iceberg table, in place of PARTITION (column = value),');
  const find: ColumnFinder = (name) => {
    const column = columns.find((each) => sameName(each.name, name));
    if (!column) throw unknownColumn(name, formatTableName(table), columns);
    return column;
  };
  const environment = await openEnvironment([node.source, node.partitionValues], context);
  const fixed = bindPartitionValues(node, find, environment);
  refuseRepeatedNames([...(node.columns ?? []), ...[...fixed.keys()].map(({ name }) => name)], 'INSERT');
  const given = node.columns?.map(find) ?? columns.filter((column) => !fixed.has(column));
  for (const row of listedRows(node.source)?.rows ?? [])
    for (const [index, column] of given.entries())
      if ((row[index]?.kind ?? 'default') === 'default') refuseObscureDefault(column);
  const query = bindGivenRows(node.source, given, environment);
  const sources = columns.map((column): ColumnSource => {
    const [output, constant] = [given.indexOf(column), fixed.get(column)];
    if (output >= 0) return { output };
    return constant === undefined ? defaultSource(column) : { constant };
  });
  return { query, sources, fixed: [...fixed.keys()].map((column) => columns.indexOf(column)) };
}
