import type { Cursor } from '../cursor';
import type { PartitionNamesNode } from '../syntax/name';
import { name } from './name';

/** `[TEMPORARY]` and `PARTITION p`, `PARTITION (p, …)` or `PARTITIONS (p, …)`, after a table's name. */
export function optionalPartitionNames(cursor: Cursor): PartitionNamesNode | undefined {
  cursor.refuse({ 'PARTITION ( *': 'PARTITION (*) outside INSERT OVERWRITE' });
  const temporary = cursor.at('TEMPORARY', 'PARTITION') || cursor.at('TEMPORARY', 'PARTITIONS');
  if (temporary) cursor.advance();
  else if (!cursor.at('PARTITION') && !cursor.at('PARTITIONS', '(')) return undefined;
  return { names: partitionClause(cursor), temporary };
}

/** `PARTITION p`, `PARTITION (p, …)` or `PARTITIONS (p, …)` */
export function partitionClause(cursor: Cursor): string[] {
  if (!cursor.skip('PARTITIONS')) cursor.expect('PARTITION');
  return partitionNames(cursor);
}

/** `p` or `(p, …)` */
export function partitionNames(cursor: Cursor): string[] {
  return cursor.at('(') ? cursor.tuple(partitionName) : [partitionName(cursor)];
}

export function partitionName(cursor: Cursor): string {
  return name(cursor, 'a partition name');
}
