import { ThetisError } from '@thetis/errors';
import { columnWithId, type StoredColumn, type TableDefinition } from '@thetis/schema';
import type { RollupNode } from '@thetis/sql-parser';
import { refuseRepeatedNames, sameName, unknownColumn } from '../bind-context';
import { deriveSummary } from './derive-summary';
import { checkRollupProperties } from './rollup-properties';
import { rollupNamed, withRollup } from './rollup-names';

export function addRollup(
  definition: TableDefinition,
  node: RollupNode & { readonly from?: string },
  tableName: string,
): TableDefinition {
  const { name, from = tableName, properties } = node;
  checkRollupProperties(properties);
  refuseRepeatedNames(node.columns, `rollup '${name}'`);
  const offered = columnsOfIndex(definition, from, tableName);
  const columns = node.columns.map((wanted) => {
    const column = offered.find((each) => sameName(each.name, wanted));
    if (!column) throw unknownColumn(wanted, `'${from}'`, offered);
    return column;
  });
  const ids = columns.map(({ id }) => id);
  const summary = deriveSummary(definition, name, columns);
  const duplicateKeys = node.duplicateKeys.length > 0 && { duplicateKeys: ids.slice(0, countKeys(definition, node)) };
  const rollup = { name, columns: ids, properties, ...duplicateKeys, ...(summary && { summary }) };
  return withRollup(definition, rollup, tableName);
}

function columnsOfIndex(definition: TableDefinition, index: string, tableName: string): StoredColumn[] {
  if (index === tableName) return definition.columns.filter(({ hidden }) => !hidden);
  const { columns, query } = rollupNamed(definition, index, tableName);
  if (query === undefined) return columns.map((id) => columnWithId(definition, id));
  throw new ThetisError('invalid-query', `A rollup cannot be made from the materialized view '${index}'`);
}

function countKeys({ model }: TableDefinition, { name, columns, duplicateKeys }: RollupNode): number {
  if (model !== 'duplicate') {
    throw new ThetisError('invalid-query', `Rollup '${name}' can have a DUPLICATE KEY only in a Duplicate table`);
  }
  if (duplicateKeys.every((key, index) => sameName(key, columns[index] ?? ''))) return duplicateKeys.length;
  throw new ThetisError('invalid-query', `The DUPLICATE KEY of rollup '${name}' must be its first columns, in order`);
}
