import { ThetisError, unsupported } from '@thetis/errors';
import {
  batchRanges,
  checkPartitionCount,
  columnWithId,
  compareKeys,
  type DynamicRule,
  dynamicRuleOf,
  MAXVALUE,
  type PartitionDraft,
  type PartitionedDefinition,
  type PartitionKey,
  partitionTypes,
  type PartitionValue,
  rangeBound,
  type StoredColumn,
} from '@thetis/schema';
import { exactLiteral, stringLiteral } from '@thetis/sql-functions';
import type { PartitionKeyNode, PartitionNode, PartitionValueNode } from '@thetis/sql-parser';
import { formatType, isText } from '@thetis/types';
import { checkedPartitionProperties } from './partition-properties';

const BATCH_UNITS = ['year', 'month', 'week', 'day', 'hour'] as const;

const invalid = (node: PartitionNode, reason: string): ThetisError =>
  new ThetisError(
    'invalid-argument',
    `In ${node.kind === 'batch' ? 'FROM … TO … INTERVAL' : `partition '${node.name}'`}, ${reason}`,
  );

/** A LESS THAN starts where the nearest range below it ends, of those that exist or were written before it. */
export function bindPartitions(
  nodes: readonly PartitionNode[],
  definition: PartitionedDefinition,
  temporary: boolean,
): PartitionDraft[] {
  const types = partitionTypes(definition);
  const ends = definition.partitioning.partitions.flatMap((partition) =>
    partition.kind === 'range' && Boolean(partition.temporary) === temporary ? [partition.upper] : [],
  );
  const indexBelow = (key: PartitionKey): number => ends.findLastIndex((end) => compareKeys(end, key, types) < 0);
  const endBelow = (key: PartitionKey): PartitionKey => ends[indexBelow(key)] ?? rangeBound([], types);
  const drafts: PartitionDraft[] = [];
  for (const node of nodes) {
    for (const draft of bindPartition(node, definition, endBelow)) {
      if (draft.kind === 'range') ends.splice(indexBelow(draft.upper) + 1, 0, draft.upper);
      checkPartitionCount(drafts.push(temporary ? { ...draft, temporary } : draft));
    }
  }
  return drafts;
}

function bindPartition(
  node: PartitionNode,
  definition: PartitionedDefinition,
  endBelow: (key: PartitionKey) => PartitionKey,
): PartitionDraft[] {
  const { method, columns: ids } = definition.partitioning;
  if ((node.kind === 'in') !== (method === 'list')) {
    const wanted = method === 'list' ? 'VALUES IN (…)' : 'VALUES LESS THAN (…) or VALUES [(…), (…))';
    throw invalid(node, `a table that is partitioned by ${method.toUpperCase()} needs ${wanted}`);
  }
  const columns = ids.map((id) => columnWithId(definition, id));
  if (node.kind === 'batch') return bindBatch(node, columns, dynamicRuleOf(definition.properties));

  const named = { name: node.name, properties: checkedPartitionProperties(node.properties) };
  if (node.kind === 'in')
    return [{ kind: 'list', ...named, keys: node.keys.map((key) => bindKey(key, columns, node)) }];
  const bound = (key: PartitionKeyNode): PartitionKey =>
    rangeBound(bindKey(key, columns, node), partitionTypes(definition));
  const upper = bound(node.upper);
  return [{ kind: 'range', ...named, lower: node.kind === 'fixed' ? bound(node.lower) : endBelow(upper), upper }];
}

function bindBatch(
  node: Extract<PartitionNode, { kind: 'batch' }>,
  columns: readonly StoredColumn[],
  rule: DynamicRule | undefined,
): PartitionDraft[] {
  const [column] = columns;
  if (!column || columns.length > 1) throw invalid(node, 'the table must have just one partition column');
  const [from] = bindKey(node.unit ? node.lower.map(wholeDate) : node.lower, columns, node);
  const [to] = bindKey(node.unit ? node.upper.map(wholeDate) : node.upper, columns, node);
  if (typeof from !== 'string' || typeof to !== 'string') throw invalid(node, 'MAXVALUE cannot be a bound');
  const unit = BATCH_UNITS.find((each) => each === node.unit);
  if (node.unit && !unit) throw unsupported(`A batch of partitions by the ${node.unit}`);
  return batchRanges({ from, to, step: node.step, unit, rule }, column.type);
}

/** A batch's bounds may stop at the year, the month or the hour. */
function wholeDate(value: PartitionValueNode): PartitionValueNode {
  const parts = value.kind === 'value' && /^(\d{4})(?:-?(\d\d)(?:-?(\d\d)(?: ?(\d\d))?)?)?$/.exec(value.text);
  if (!parts) return value;
  const [, year = '', month = '01', day = '01', hour = '00'] = parts;
  return { kind: 'value', text: `${year}-${month}-${day} ${hour}:00:00` };
}

/** Only a range's bound may leave out its last values. */
function bindKey(key: PartitionKeyNode, columns: readonly StoredColumn[], node: PartitionNode): PartitionKey {
  const isList = node.kind === 'in';
  if (isList ? key.length !== columns.length : key.length > columns.length) {
    throw invalid(node, `the number of values is ${key.length}, but that of partition columns is ${columns.length}`);
  }
  return columns.flatMap(({ name, type, nullable }, index): PartitionValue[] => {
    const value = key[index];
    if (!value) return [];
    if (value.kind === 'value') {
      const text = isText(type) ? value.text : exactLiteral(stringLiteral(value.text), type)?.value;
      if (typeof text === 'string') return [text];
      throw invalid(node, `'${value.text}' is no value of column '${name}', a ${formatType(type)}`);
    }
    if (value.kind === 'maxvalue') {
      if (isList) throw invalid(node, 'a list cannot hold MAXVALUE');
      return [MAXVALUE];
    }
    if (!isList) throw invalid(node, 'NULL cannot be a bound');
    if (!nullable) throw invalid(node, `the list holds NULL, but column '${name}' is NOT NULL`);
    return [null];
  });
}
