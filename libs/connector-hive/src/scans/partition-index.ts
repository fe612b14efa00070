import { ThetisError } from '@thetis/errors';
import { type Summary, summaryOfConstant, valueOfText } from '@thetis/lake';
import { partitionValues } from '@thetis/metastore';
import type { TableColumn } from '@thetis/types';
import { partitionValueOf } from '../tables/partition-value';

/** One object for each distinct value of a key. */
export interface KeyValue {
  readonly text: string | null;
  readonly summary?: Summary;
}

/** All that a partition's name tells. */
export interface NamedPartition {
  readonly name: string;
  readonly values: readonly KeyValue[];
}

function keyValueOf(stored: string, { type }: TableColumn): KeyValue {
  const text = partitionValueOf(stored, type);
  const value = text === null ? null : valueOfText(text, type);
  return { text, summary: value === undefined ? undefined : summaryOfConstant(value) };
}

export function indexPartitions(names: readonly string[], keys: readonly TableColumn[]): NamedPartition[] {
  const known = keys.map((key) => ({ key, values: new Map<string, KeyValue>() }));
  return names.map((name) => {
    const stored = partitionValues(name);
    if (stored.length !== keys.length) {
      throw new ThetisError('invalid-data', `The partition '${name}' does not have the table's ${keys.length} keys`);
    }
    const values = known.map(({ key, values }, index) => {
      const text = stored[index] ?? '';
      const value = values.get(text) ?? keyValueOf(text, key);
      values.set(text, value);
      return value;
    });
    return { name, values };
  });
}
