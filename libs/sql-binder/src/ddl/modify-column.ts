import type { StoredColumn, TableDefinition } from '@thetis/schema';
import type { ColumnDefinitionNode } from '@thetis/sql-parser';
import { formatType, sameType } from '@thetis/types';
import { bindColumnDefinition } from './column-definition';
import { invalidTable } from './columns';
import { canConvert, mayMergeValues } from './conversions';
import { refuseIfGenerating } from './generated-columns';
import { replaces } from './table-rules';

/** MODIFY COLUMN states the whole column again, though only its type, nullability and comment may differ. */
export function modifiedColumn(
  definition: TableDefinition,
  old: StoredColumn,
  node: ColumnDefinitionNode,
): StoredColumn {
  const draft = bindColumnDefinition(node, definition.model);
  const column = { ...draft, id: old.id, name: old.name, key: old.key || draft.key };
  const isRetyped = !sameType(old.type, column.type);
  const reason =
    (old.generated ?? node.generated)
      ? 'only the comment and the name of a generated column can change, and no other can become one'
      : (whyNotRestated(old, column) ?? (isRetyped ? whyNotRetyped(definition, old, column) : undefined));
  const refuse = (why: string): Error => invalidTable(`Column '${old.name}' cannot be modified: ${why}`);
  if (reason) throw refuse(reason);
  if (definition.partitioning?.columns.includes(old.id) && (isRetyped || old.nullable !== column.nullable)) {
    throw refuse('the table is partitioned by it');
  }
  if (isRetyped) refuseIfGenerating(old, definition, 'given another type');
  return { ...column, autoIncrement: old.autoIncrement };
}

function whyNotRestated(old: StoredColumn, column: StoredColumn): string | undefined {
  if (column.key !== old.key) return 'a value column cannot become a key';
  if (column.aggregation !== old.aggregation) {
    return old.aggregation ? `its aggregation must stay ${old.aggregation.toUpperCase()}` : 'it has no aggregation';
  }
  if (old.nullable && !column.nullable) return 'it cannot go from NULL to NOT NULL';
  if (!old.autoIncrement !== !column.autoIncrement) return 'AUTO_INCREMENT cannot be added or taken away';
  if (old.stampedOnUpdate !== column.stampedOnUpdate) return 'ON UPDATE cannot be added or taken away';
  return defaultOf(old) === defaultOf(column) ? undefined : 'its DEFAULT must be stated again, unchanged';
}

function defaultOf({ default: value }: StoredColumn): string | null {
  return value?.kind === 'literal' ? value.value : (value?.kind ?? null);
}

function whyNotRetyped(definition: TableDefinition, old: StoredColumn, { type }: StoredColumn): string | undefined {
  const { id, key, type: from } = old;
  const change = `${formatType(from)} to ${formatType(type)}`;
  if (!canConvert(from, type)) return `there is no conversion from ${change}`;
  if (definition.sequenceColumn === id) return 'it is the sequence column';
  if (definition.distribution?.columns.includes(id) && !(from.kind === 'varchar' && type.kind === 'varchar')) {
    return 'the table is distributed by it';
  }
  // The store merges rows whose keys meet, or refuses them. But it cannot tell which of two was loaded last.
  const needsOrder = definition.sequenceColumn !== undefined || definition.columns.some(replaces);
  const mergesKeys = key && needsOrder && mayMergeValues(from, type);
  return mergesKeys ? `going from ${change} could make two keys equal` : undefined;
}
