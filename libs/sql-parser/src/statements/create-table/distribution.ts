import { wholeNumber } from '../../clauses/constant';
import { columnNames } from '../../clauses/name';
import type { Cursor } from '../../cursor';
import type { DistributionNode } from '../../syntax/create-table';

export function optionalDistribution(cursor: Cursor): DistributionNode | undefined {
  return cursor.accept('DISTRIBUTED', 'BY') ? distribution(cursor) : undefined;
}

/** What follows DISTRIBUTED BY. */
export function distribution(cursor: Cursor): DistributionNode {
  const method = cursor.expectOneOf({ HASH: 'hash', RANDOM: 'random' } as const);
  const columns = method === 'hash' ? columnNames(cursor) : [];
  if (!cursor.accept('BUCKETS')) return { method, columns };
  return { method, columns, buckets: cursor.accept('AUTO') ? 'auto' : wholeNumber(cursor) };
}
