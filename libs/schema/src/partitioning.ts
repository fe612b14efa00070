import type { Properties } from '@thetis/types';

export const MAXVALUE = { max: true } as const;

/** A value as a client would see it. NULL sorts below all values, so in a range it also stands for "no lower bound". */
export type PartitionValue = string | null | typeof MAXVALUE;

/** One value for each partitioning column. Keys compare column by column. */
export type PartitionKey = readonly PartitionValue[];

interface NamedPartition {
  /** Each row is stored with its partition's id, so rows stay where they were put. */
  readonly id: number;
  readonly name: string;
  /** Its rows are seen only by statements that name it. Temporary partitions overlap no other temporary one. */
  readonly temporary?: true;
  readonly buckets?: number | 'auto';
  readonly properties: Properties;
}

/** From `lower` up to, but without, `upper`. */
export interface RangePartition extends NamedPartition {
  readonly kind: 'range';
  readonly lower: PartitionKey;
  readonly upper: PartitionKey;
}

/** With no keys, it takes the rows that no other does. */
export interface ListPartition extends NamedPartition {
  readonly kind: 'list';
  readonly keys: readonly PartitionKey[];
}

export type Partition = RangePartition | ListPartition;

export type PartitionUnit = 'year' | 'quarter' | 'month' | 'week' | 'day' | 'hour' | 'minute' | 'second';

export interface Partitioning {
  readonly method: Partition['kind'];
  /** Column ids. */
  readonly columns: readonly number[];
  /** Rows make the partitions that they lack. For a range, `unit` is that of its `date_trunc`. */
  readonly auto?: { readonly unit?: PartitionUnit };
  readonly partitions: readonly Partition[];
  /** The greatest id ever given to a partition of this table. */
  readonly lastId: number;
}

/** `PARTITION (…)` or `TEMPORARY PARTITION (…)` after a table's name, resolved. */
export interface PartitionChoice {
  readonly ids: readonly number[];
  readonly temporary: boolean;
}
