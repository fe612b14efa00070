import { maskStorageProperties } from '@thetis/storage';
import { formatType, quoteName, quoteText, type TableColumn } from '@thetis/types';
import { latestPathToField, specOf } from '../metadata/lookups';
import type { PartitionField, SortField, TableMetadata } from '../metadata/table-metadata';

const commentClause = (comment: string | undefined): string => (comment ? `COMMENT ${quoteText(comment)}` : '');

function columnText({ name, type, nullable, default: value, comment }: TableColumn): string {
  const preset = value?.kind === 'literal' && value.value !== null && `DEFAULT ${quoteText(value.value)}`;
  const words = [quoteName(name), formatType(type), nullable ? 'NULL' : 'NOT NULL', preset, commentClause(comment)];
  return words.filter(Boolean).join(' ');
}

function termText(field: PartitionField | SortField, metadata: TableMetadata): string {
  const path = latestPathToField(metadata, field['source-id'] ?? NaN) ?? [];
  const column = path.map(({ name }) => quoteName(name)).join('.');
  if (field.transform === 'identity') return column;
  const [name = '', size] = field.transform.split(/[[\]]/);
  return `${name.toUpperCase()}(${size === undefined ? '' : `${size}, `}${column})`;
}

function orderClause(metadata: TableMetadata): string {
  const order = metadata['sort-orders'].find((each) => each['order-id'] === metadata['default-sort-order-id']);
  const terms = order?.fields.map((field) => {
    const manner = `${field.direction} ${field['null-order'].replace('-', ' ')}`;
    return `${termText(field, metadata)} ${manner.toUpperCase()}`;
  });
  return terms?.length ? `ORDER BY (${terms.join(', ')})` : '';
}

/** What SHOW CREATE TABLE prints, in the words of CREATE TABLE. */
export function createText(name: string, columns: readonly TableColumn[], metadata: TableMetadata): string {
  const partitions = specOf(metadata).fields.filter(({ transform }) => transform !== 'void');
  const { comment, ...rest } = metadata.properties;
  const own = { 'format-version': String(metadata['format-version']), location: metadata.location };
  const pairs = Object.entries({ ...own, ...maskStorageProperties(rest), ...own });
  return [
    `CREATE TABLE ${quoteName(name)} (\n  ${columns.map(columnText).join(',\n  ')}\n) ENGINE=iceberg`,
    orderClause(metadata),
    commentClause(comment),
    partitions.length > 0 &&
      `PARTITION BY LIST (${partitions.map((field) => termText(field, metadata)).join(', ')}) ()`,
    `PROPERTIES (\n${pairs.map(([key, value]) => `${quoteText(key)} = ${quoteText(value)}`).join(',\n')}\n)`,
  ]
    .filter(Boolean)
    .join('\n');
}
