import {
  boundText,
  columnWithId,
  isMax,
  isPartitioned,
  type Partition,
  type PartitionKey,
  partitionTypes,
  type TableDefinition,
} from '@thetis/schema';
import type { DataType } from '@thetis/types';
import { quoteName, quoteText } from '../ddl/quoting';

const list = (items: readonly string[]): string => `(${items.join(', ')})`;

/** The clause that makes the same partitions again, temporary ones aside. */
export function formatPartitioning(definition: TableDefinition): string | undefined {
  if (!isPartitioned(definition)) return undefined;
  const { method, columns, auto, partitions } = definition.partitioning;
  const types = partitionTypes(definition);
  const names = columns.map((id) => quoteName(columnWithId(definition, id).name));
  const by = auto?.unit ? ` (date_trunc${list([...names, `'${auto.unit}'`])})` : list(names);
  const lines = partitions.filter(({ temporary }) => !temporary).map((partition) => formatPartition(partition, types));
  return `${auto ? 'AUTO ' : ''}PARTITION BY ${method.toUpperCase()}${by}\n(${lines.join(',\n')})`;
}

function formatPartition(partition: Partition, types: readonly DataType[]): string {
  const pairs = Object.entries(partition.properties).map(([name, value]) => `${quoteText(name)} = ${quoteText(value)}`);
  const parts = [
    'PARTITION',
    quoteName(partition.name),
    formatValues(partition, types),
    pairs.length > 0 && list(pairs),
  ];
  return parts.filter(Boolean).join(' ');
}

function formatValues(partition: Partition, types: readonly DataType[]): string {
  if (partition.kind === 'range') {
    const bound = (key: PartitionKey): string =>
      list(types.map((type, index) => (isMax(key[index]) ? 'MAXVALUE' : quoteText(boundText(key[index], type)))));
    return `VALUES [${bound(partition.lower)}, ${bound(partition.upper)})`;
  }
  const keys = partition.keys.map((key) => key.map((value) => (typeof value === 'string' ? quoteText(value) : 'NULL')));
  return keys.length === 0 ? '' : `VALUES IN ${list(types.length === 1 ? keys.flat() : keys.map(list))}`;
}
