import type { Session } from '@thetis/engine';
import { DUCKDB } from '@thetis/sql-writer';
import type { Objects } from './objects';
import type { StoreRecord, TableRecord } from './records';

/** One transaction of the store. It sees its own records, which no one else does before it commits. */
export class Change {
  readonly records = new Map<number, StoreRecord | undefined>();

  constructor(
    readonly session: Session,
    private readonly objects: Objects,
  ) {}

  table(bound: { readonly id: number; readonly name: string }): TableRecord {
    const own = this.records.get(bound.id);
    return own?.kind === 'table' ? own : this.objects.table(bound);
  }

  async put<Stored extends StoreRecord>(record: Stored): Promise<Stored> {
    await this.remove(record);
    await this.session.run(`INSERT INTO store_objects VALUES (${record.id}, ${DUCKDB.string(JSON.stringify(record))})`);
    this.records.set(record.id, record);
    return record;
  }

  async remove({ id }: StoreRecord): Promise<void> {
    await this.session.run(`DELETE FROM store_objects WHERE id = ${id}`);
    this.records.set(id, undefined);
  }
}
