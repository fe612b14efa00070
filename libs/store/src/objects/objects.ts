import { ThetisError, unknownName } from '@thetis/errors';
import type { DatabaseRecord, StoreRecord, TableRecord, ViewRecord } from './records';

/** Databases are named within this. */
const ROOT = 0;

const parentOf = (record: StoreRecord): number => (record.kind === 'database' ? ROOT : record.databaseId);

/** The committed records, in memory. They change after each commit, before its writer leaves the queue. */
export class Objects {
  private readonly byId = new Map<number, StoreRecord>();
  private readonly byName = new Map<number, Map<string, StoreRecord>>();

  constructor(records: readonly StoreRecord[]) {
    this.publish(new Map(records.map((record) => [record.id, record])));
  }

  /** An id with no record is gone. */
  publish(changes: ReadonlyMap<number, StoreRecord | undefined>): void {
    // All old names go first, as two records may have swapped theirs.
    for (const id of changes.keys()) {
      const old = this.byId.get(id);
      if (old && old.droppedAt === undefined) this.byName.get(parentOf(old))?.delete(old.name);
      this.byId.delete(id);
    }
    for (const [id, record] of changes) {
      if (!record) this.byName.delete(id);
      else this.byId.set(id, record);
      if (!record || record.droppedAt !== undefined) continue;
      const names = this.byName.get(parentOf(record)) ?? new Map<string, StoreRecord>();
      this.byName.set(parentOf(record), names.set(record.name, record));
    }
  }

  /** The recycle bin's too. */
  all(): StoreRecord[] {
    return [...this.byId.values()];
  }

  withId(id: number): StoreRecord | undefined {
    return this.byId.get(id);
  }

  databases(): DatabaseRecord[] {
    return this.within(ROOT).filter((record) => record.kind === 'database');
  }

  findDatabase(name: string): DatabaseRecord | undefined {
    const found = this.byName.get(ROOT)?.get(name);
    return found?.kind === 'database' ? found : undefined;
  }

  database(name: string): DatabaseRecord {
    const found = this.findDatabase(name);
    if (found) return found;
    throw unknownName('unknown-database', `Unknown database '${name}'`, name, this.byName.get(ROOT)?.keys() ?? []);
  }

  members(databaseId: number): (TableRecord | ViewRecord)[] {
    return this.within(databaseId).filter((record) => record.kind === 'table' || record.kind === 'view');
  }

  findMember(databaseId: number, name: string): TableRecord | ViewRecord | undefined {
    const found = this.byName.get(databaseId)?.get(name);
    return found?.kind === 'table' || found?.kind === 'view' ? found : undefined;
  }

  member(database: DatabaseRecord, name: string): TableRecord | ViewRecord {
    const found = this.findMember(database.id, name);
    if (found) return found;
    const names = this.byName.get(database.id)?.keys() ?? [];
    throw unknownName('unknown-table', `Unknown table '${name}' in database '${database.name}'`, name, names);
  }

  refuseTakenName(databaseId: number, name: string): void {
    if (this.findMember(databaseId, name)) throw new ThetisError('table-exists', `Table '${name}' already exists`);
  }

  /** The very table that a statement was bound to, and not a later one of its name. */
  table({ id, name }: { readonly id: number; readonly name: string }): TableRecord {
    const found = this.byId.get(id);
    if (found?.kind === 'table' && this.isLive(id) && this.isLive(found.databaseId)) return found;
    throw new ThetisError('unknown-table', `Table '${name}' was dropped before the statement could commit`);
  }

  isLive(id: number): boolean {
    const found = this.byId.get(id);
    return found !== undefined && found.droppedAt === undefined;
  }

  private within(parent: number): StoreRecord[] {
    return [...(this.byName.get(parent)?.values() ?? [])].sort((a, b) => (a.name < b.name ? -1 : 1));
  }
}
