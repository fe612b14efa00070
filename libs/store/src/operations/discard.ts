import type { Change } from '../objects/change';
import type { Objects } from '../objects/objects';
import type { StoreRecord } from '../objects/records';
import { dropStorage } from '../rows/shelves';

/** Moves a record to the recycle bin or, with `force`, destroys it. */
export async function discard(change: Change, objects: Objects, record: StoreRecord, force: boolean): Promise<void> {
  await (force ? destroy(change, objects, record) : change.put({ ...record, droppedAt: Date.now() }));
}

/** With all that belongs to it, in the recycle bin or not. Labels stay until they expire: no later database has the id. */
export async function destroy(change: Change, objects: Objects, record: StoreRecord): Promise<void> {
  const belongs = (other: StoreRecord): boolean =>
    other.kind !== 'database' &&
    (other.databaseId === record.id || (other.kind === 'partition' && other.tableId === record.id));
  for (const each of [record, ...objects.all().filter(belongs)]) {
    if ('storageId' in each) await dropStorage(change.session, each);
    await change.remove(each);
  }
}
