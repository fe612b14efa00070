import { constantText, wholeNumber } from '../../clauses/constant';
import { ifNotExists } from '../../clauses/name';
import { partitionName } from '../../clauses/partition-names';
import { optionalProperties, propertyList } from '../../clauses/properties';
import type { Cursor } from '../../cursor';
import { expression } from '../../expressions/expression';
import { UNITS } from '../../expressions/interval';
import type { PartitioningNode, PartitionKeyNode, PartitionNode, PartitionValueNode } from '../../syntax/create-table';
import type { PropertiesNode } from '../../syntax/name';

export function optionalPartitioning(cursor: Cursor): PartitioningNode | undefined {
  const { start } = cursor.token;
  const auto = cursor.choose({ 'PARTITION BY': false, 'AUTO PARTITION BY': true });
  if (auto === undefined) return undefined;
  const method = cursor.at('(') ? undefined : cursor.expectOneOf({ RANGE: 'range', LIST: 'list' } as const);
  const by = cursor.at('(') ? cursor.tuple(expression) : [expression(cursor)];
  const partitions = cursor.at('(') ? cursor.tupleOrEmpty(partition) : [];
  return { method, auto, by, partitions, text: cursor.textFrom(start) };
}

function partition(cursor: Cursor): PartitionNode {
  if (cursor.accept('FROM')) return batch(cursor);
  cursor.expect('PARTITION');
  ifNotExists(cursor);
  return namedPartition(cursor);
}

/** What follows `PARTITION [IF NOT EXISTS]`. */
export function namedPartition(cursor: Cursor): PartitionNode {
  const name = partitionName(cursor);
  switch (cursor.choose({ 'VALUES LESS THAN': 'less-than', 'VALUES [': 'fixed', 'VALUES IN': 'in' } as const)) {
    case 'less-than': {
      const upper: PartitionKeyNode = cursor.accept('MAXVALUE') ? [{ kind: 'maxvalue' }] : key(cursor);
      return { kind: 'less-than', name, upper, properties: partitionProperties(cursor) };
    }
    case 'fixed': {
      const lower = key(cursor);
      cursor.expect(',');
      const upper = key(cursor);
      cursor.expect(')');
      return { kind: 'fixed', name, lower, upper, properties: partitionProperties(cursor) };
    }
    case 'in': {
      const keys = cursor.tupleOrEmpty(() => (cursor.at('(') ? key(cursor) : [value(cursor)]));
      return { kind: 'in', name, keys, properties: partitionProperties(cursor) };
    }
    case undefined:
      return { kind: 'in', name, keys: [], properties: {} };
  }
}

/** What follows FROM. */
export function batch(cursor: Cursor): PartitionNode {
  const lower = key(cursor);
  cursor.expect('TO');
  const upper = key(cursor);
  cursor.expect('INTERVAL');
  return { kind: 'batch', lower, upper, step: wholeNumber(cursor), unit: cursor.choose(UNITS) };
}

function key(cursor: Cursor): PartitionKeyNode {
  return cursor.tuple(value);
}

function value(cursor: Cursor): PartitionValueNode {
  const kind = cursor.choose({ MAXVALUE: 'maxvalue', NULL: 'null' } as const);
  return kind ? { kind } : { kind: 'value', text: constantText(cursor, 'a string or a number') };
}

function partitionProperties(cursor: Cursor): PropertiesNode {
  return cursor.at('(') ? propertyList(cursor) : optionalProperties(cursor);
}
