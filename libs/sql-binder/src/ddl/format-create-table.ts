import { columnWithId, type IndexDefinition, type StoredColumn, type TableDefinition } from '@thetis/schema';
import { formatType, type Properties } from '@thetis/types';
import { formatPartitioning } from '../partitions';
import { formatRollups } from '../rollups';
import { defaultText } from './column-default';
import { visibleColumns } from './columns';
import { quoteName, quoteText } from './quoting';
import { sequenceProperties } from './sequence-column';
import { CLUSTER_BY, clusterColumns, propertiesWhere, WITHOUT_KEYS } from './table-properties';
import { canBeKey } from './table-rules';

type Part = string | false | undefined;

const words = (...parts: Part[]): string => parts.filter(Boolean).join(' ');
const commentClause = (comment: string | undefined): string => (comment ? `COMMENT ${quoteText(comment)}` : '');

/** The statement that makes the same table again. */
export function formatCreateTable(name: string, definition: TableDefinition): string {
  const members = [
    ...visibleColumns(definition).map(formatColumn),
    ...definition.indexes.map((index) => formatIndex(index, definition)),
  ];
  const head = `CREATE TABLE ${quoteName(name)} (\n  ${members.join(',\n  ')}\n) ENGINE=OLAP`;
  return [head, formatTableClauses(definition)].filter(Boolean).join('\n');
}

/** What follows the columns, a clause a line. */
function formatTableClauses(definition: TableDefinition): string {
  const { model, columns, comment, distribution } = definition;
  const keys = columns.filter(({ key }) => key).map(({ id }) => id);
  const clustered = clusterColumns(definition);
  const method = distribution?.columns.length ? `HASH${listColumns(distribution.columns, definition)}` : 'RANDOM';
  const buckets = distribution?.buckets === undefined ? '' : `BUCKETS ${String(distribution.buckets).toUpperCase()}`;
  return [
    keys.length > 0 && `${model.toUpperCase()} KEY${listColumns(keys, definition)}`,
    clustered.length > 0 && `CLUSTER BY ${listColumns(clustered, definition)}`,
    commentClause(comment),
    formatPartitioning(definition),
    distribution && words('DISTRIBUTED BY', method, buckets),
    formatRollups(definition),
    formatProperties(shownProperties(definition), '\n'),
  ]
    .filter(Boolean)
    .join('\n');
}

function shownProperties(definition: TableDefinition): Properties {
  const [first] = definition.columns;
  const wouldGetKeys = first && !first.key && canBeKey(first.type);
  return {
    ...propertiesWhere(definition.properties, (name) => name !== CLUSTER_BY),
    ...(wouldGetKeys && { [WITHOUT_KEYS]: 'true' }),
    ...sequenceProperties(definition),
  };
}

function listColumns(ids: readonly number[], definition: TableDefinition): string {
  return `(${ids.map((id) => quoteName(columnWithId(definition, id).name)).join(', ')})`;
}

function formatColumn(column: StoredColumn): string {
  const { name, type, aggregation, generated, nullable, autoIncrement, stampedOnUpdate, comment } = column;
  const text = defaultText(column);
  const value = text !== null && column.default?.kind === 'literal' ? quoteText(text) : (text ?? 'NULL');
  return words(
    quoteName(name),
    formatType(type, commentClause),
    aggregation?.toUpperCase(),
    generated && `AS (${generated.text})`,
    nullable ? 'NULL' : 'NOT NULL',
    autoIncrement && `AUTO_INCREMENT(${autoIncrement.start})`,
    column.default && `DEFAULT ${value}`,
    stampedOnUpdate && `ON UPDATE ${value}`,
    commentClause(comment),
  );
}

function formatIndex({ name, columns, using, properties, comment }: IndexDefinition, table: TableDefinition): string {
  return words(
    'INDEX',
    quoteName(name),
    listColumns(columns, table),
    using && `USING ${using.toUpperCase()}`,
    formatProperties(properties, ''),
    commentClause(comment),
  );
}

export function formatProperties(properties: Properties, lineBreak: string): string {
  const pairs = Object.entries(properties).map(([key, value]) => `${quoteText(key)} = ${quoteText(value)}`);
  return pairs.length === 0 ? '' : `PROPERTIES (${lineBreak}${pairs.join(`,${lineBreak || ' '}`)}${lineBreak})`;
}
