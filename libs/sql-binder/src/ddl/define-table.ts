import { unsupported } from '@thetis/errors';
import type { StoredColumn, TableDefinition } from '@thetis/schema';
import type { DistributionNode, IndexNode, TableClauses } from '@thetis/sql-parser';
import { bindPartitioning, checkDynamicPartitions } from '../partitions';
import { addRollup } from '../rollups';
import { idsOfColumns, invalidTable } from './columns';
import { addIndex } from './indexes';
import { addSequenceColumn, isSequenceProperty } from './sequence-column';
import { CLUSTER_BY, propertiesWhere, setProperties, WITHOUT_KEYS } from './table-properties';
import { canBeKey, checkColumnNames, checkTable } from './table-rules';

const MOST_DEFAULT_KEYS = 3;

export interface TableOutline extends TableClauses {
  readonly indexes?: readonly IndexNode[];
}

/** The table of these columns and clauses. The columns' ids count from 1. */
export function defineTable(name: string, columns: readonly StoredColumn[], outline: TableOutline): TableDefinition {
  const { engine, keys, comment, distribution, partitioning, properties } = outline;
  if (engine !== undefined && engine !== 'olap') throw unsupported(`ENGINE=${engine.toUpperCase()}`);
  if (outline.sortOrder) throw unsupported('In an internal table, ORDER BY without a key before it');
  checkColumnNames(columns.map((column) => column.name));
  const model = keys?.model ?? (columns.some(({ aggregation }) => aggregation) ? 'aggregate' : 'duplicate');
  const keyCount = countKeys(columns, model, outline);
  let table: TableDefinition = {
    model,
    columns: columns.map((column, index) => ({ ...column, key: column.key || index < keyCount })),
    lastId: columns.length,
    distribution: distribution && bindDistribution(distribution, columns),
    indexes: [],
    rollups: [],
    comment: comment === '' ? undefined : comment,
    properties: keys?.clusterBy.length
      ? { [CLUSTER_BY]: idsOfColumns({ columns }, keys.clusterBy, 'CLUSTER BY').join() }
      : {},
  };
  table = addSequenceColumn(table, properties);
  table = setProperties(
    table,
    propertiesWhere(properties, (property) => !isSequenceProperty(property)),
  );
  for (const index of outline.indexes ?? []) table = addIndex(table, index);
  checkTable(table);
  if (partitioning) table = { ...table, partitioning: bindPartitioning(partitioning, table) };
  checkDynamicPartitions(table);
  for (const rollup of outline.rollups) table = addRollup(table, rollup, name);
  return table;
}

export function bindDistribution(
  { columns: names, buckets }: DistributionNode,
  columns: readonly StoredColumn[],
): NonNullable<TableDefinition['distribution']> {
  return { columns: idsOfColumns({ columns }, names, 'DISTRIBUTED BY'), buckets };
}

function countKeys(
  columns: readonly StoredColumn[],
  model: TableDefinition['model'],
  { keys, properties }: TableClauses,
): number {
  if (keys) {
    const ids = idsOfColumns({ columns }, keys.columns, `${model.toUpperCase()} KEY`);
    const misplaced = keys.columns.find((_, index) => ids[index] !== columns[index]?.id);
    if (misplaced === undefined) return ids.length;
    throw invalidTable(`The key columns must be the table's first columns, in order, and '${misplaced}' is not`);
  }
  if (model === 'aggregate') return columns.findIndex(({ aggregation }) => aggregation);
  if (columns.some(({ key }) => key) || properties[WITHOUT_KEYS]?.toLowerCase() === 'true') return 0;
  return countDefaultKeys(columns);
}

/** Doris's choice: the leading columns that can be keys, up to the first VARCHAR. */
function countDefaultKeys(columns: readonly StoredColumn[]): number {
  let count = 0;
  for (const { type } of columns.slice(0, MOST_DEFAULT_KEYS)) {
    if (!canBeKey(type)) break;
    count++;
    if (type.kind === 'varchar') break;
  }
  return count;
}
