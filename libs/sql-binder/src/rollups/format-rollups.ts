import { columnWithId, type Rollup, type TableDefinition } from '@thetis/schema';
import { quoteName, quoteText } from '../ddl/quoting';

/** The ROLLUP clause of CREATE TABLE. A materialized view has a statement of its own. */
export function formatRollups(definition: TableDefinition): string | undefined {
  const lines = definition.rollups
    .filter(({ query }) => query === undefined)
    .map((each) => formatRollup(definition, each));
  return lines.length > 0 ? `ROLLUP (\n  ${lines.join(',\n  ')}\n)` : undefined;
}

function formatRollup(definition: TableDefinition, { name, columns, duplicateKeys, properties }: Rollup): string {
  const list = (ids: readonly number[]): string =>
    `(${ids.map((id) => quoteName(columnWithId(definition, id).name)).join(', ')})`;
  const pairs = Object.entries(properties).map(([key, value]) => `${quoteText(key)} = ${quoteText(value)}`);
  return [
    quoteName(name),
    list(columns),
    duplicateKeys && `DUPLICATE KEY${list(duplicateKeys)}`,
    pairs.length > 0 && `PROPERTIES (${pairs.join(', ')})`,
  ]
    .filter(Boolean)
    .join(' ');
}
