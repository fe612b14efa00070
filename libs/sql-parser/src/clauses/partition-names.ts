import type { Cursor } from '../cursor';
import { name } from './name';

/** `PARTITION p`, `PARTITION (p, …)` or `PARTITIONS (p, …)` after a table's name. */
export function optionalPartitionNames(cursor: Cursor): string[] {
  cursor.refuse({
    'TEMPORARY PARTITION': 'TEMPORARY PARTITION',
    'TEMPORARY PARTITIONS': 'TEMPORARY PARTITION',
    'PARTITION ( *': 'PARTITION (*)',
  });
  if (!cursor.at('PARTITION') && !cursor.at('PARTITIONS', '(')) return [];
  cursor.advance();
  return cursor.at('(') ? cursor.tuple(partitionName) : [partitionName(cursor)];
}

export function partitionName(cursor: Cursor): string {
  return name(cursor, 'a partition name');
}
