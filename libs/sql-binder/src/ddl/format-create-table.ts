import {
  type ColumnDefinition,
  formatType,
  type IndexDefinition,
  type Properties,
  type RollupDefinition,
  type TableDefinition,
} from '@thetis/types';

const quoteName = (name: string): string => `\`${name.replaceAll('`', '``')}\``;
const quoteText = (text: string): string => `"${text.replace(/[\\"]/g, '\\$&')}"`;
const listNames = (names: readonly string[]): string => `(${names.map(quoteName).join(', ')})`;
const words = (...parts: (string | false | undefined)[]): string => parts.filter(Boolean).join(' ');
const commentClause = (comment: string | undefined): string => (comment ? `COMMENT ${quoteText(comment)}` : '');

/** The statement that makes the same table again. */
export function formatCreateTable(name: string, definition: TableDefinition): string {
  const { columns, indexes = [], rollups = [], keys, distribution } = definition;
  const members = [...columns.map(formatColumn), ...indexes.map(formatIndex)];
  const method = distribution?.columns.length ? `HASH${listNames(distribution.columns)}` : 'RANDOM';
  const buckets = distribution?.buckets === undefined ? '' : `BUCKETS ${String(distribution.buckets).toUpperCase()}`;
  return [
    `CREATE TABLE ${quoteName(name)} (\n  ${members.join(',\n  ')}\n) ENGINE=OLAP`,
    keys.length > 0 && `${definition.model.toUpperCase()} KEY${listNames(keys)}`,
    commentClause(definition.comment),
    definition.partitioning,
    distribution && words('DISTRIBUTED BY', method, buckets),
    rollups.length > 0 && `ROLLUP (\n  ${rollups.map(formatRollup).join(',\n  ')}\n)`,
    formatProperties(definition.properties, '\n'),
  ]
    .filter(Boolean)
    .join('\n');
}

function formatColumn(column: ColumnDefinition): string {
  const { name, type, nullable, comment } = column;
  return words(
    quoteName(name),
    formatType(type),
    nullable ? 'NULL' : 'NOT NULL',
    formatDefault(column),
    commentClause(comment),
  );
}

function formatDefault({ default: value, type }: ColumnDefinition): string | undefined {
  switch (value?.kind) {
    case 'literal':
      return `DEFAULT ${value.value === null ? 'NULL' : quoteText(value.value)}`;
    case 'current-timestamp':
      return `DEFAULT CURRENT_TIMESTAMP${type.kind === 'datetime' && type.scale > 0 ? `(${type.scale})` : ''}`;
    case 'current-date':
      return 'DEFAULT CURRENT_DATE';
    case undefined:
      return undefined;
  }
}

function formatIndex({ name, columns, using, properties, comment }: IndexDefinition): string {
  const method = using && `USING ${using.toUpperCase()}`;
  return words(
    'INDEX',
    quoteName(name),
    listNames(columns),
    method,
    formatProperties(properties, ''),
    commentClause(comment),
  );
}

function formatRollup({ name, columns, duplicateKeys, properties }: RollupDefinition): string {
  const keys = duplicateKeys.length > 0 && `DUPLICATE KEY${listNames(duplicateKeys)}`;
  return words(quoteName(name), listNames(columns), keys, formatProperties(properties, ''));
}

function formatProperties(properties: Properties, lineBreak: string): string {
  const pairs = Object.entries(properties).map(([key, value]) => `${quoteText(key)} = ${quoteText(value)}`);
  return pairs.length === 0 ? '' : `PROPERTIES (${lineBreak}${pairs.join(`,${lineBreak || ' '}`)}${lineBreak})`;
}
