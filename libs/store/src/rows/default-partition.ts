import type { Session } from '@thetis/engine';
import { ThetisError } from '@thetis/errors';
import { type Shelf, shelfName } from '@thetis/schema';
import type { Storage } from '../objects/records';
import { isDefault, writeSearch } from './partition-search';
import { partitionColumns } from './route-rows';
import { PART } from './shelves';

/**
 * In a table with unique keys, a key has one place. So when partitions change, the default partition gives up the rows
 * that another now lists. `filled` are the partitions that came with rows of their own, which those could clash with.
 */
export async function settleDefaultPartition(
  session: Session,
  { storageId, definition }: Storage,
  filled: readonly number[],
): Promise<void> {
  const { model, partitioning } = definition;
  if (model === 'duplicate' || !partitioning) return;
  const columns = partitionColumns(definition, partitioning);
  for (const fallback of partitioning.partitions.filter(isDefault)) {
    const others = partitioning.partitions.filter((each) => each !== fallback && each.temporary === fallback.temporary);
    const shelves: Shelf[] = [fallback.temporary ? 'temporary' : 'rows', 'tombstones'];
    for (const shelf of shelves) {
      const table = shelfName(storageId, shelf);
      const own = `(SELECT * FROM ${table} WHERE ${PART} = ${fallback.id})`;
      const place = await writeSearch(session, own, others, columns);
      const claimed = (await session.rows(`SELECT DISTINCT ${place} FROM ${own} WHERE ${place} IS NOT NULL`))
        .flat()
        .map(Number);
      if (claimed.length === 0) continue;
      const clash = others.find(
        ({ id }) => claimed.includes(id) && (filled.includes(id) || filled.includes(fallback.id)),
      );
      if (clash && shelf !== 'tombstones') {
        const message = `The default partition '${fallback.name}' holds rows whose values '${clash.name}' lists: delete them first`;
        throw new ThetisError('invalid-query', message);
      }
      await session.run(
        `UPDATE ${table} SET ${PART} = ${place} WHERE ${PART} = ${fallback.id} AND ${place} IS NOT NULL`,
      );
    }
  }
}
