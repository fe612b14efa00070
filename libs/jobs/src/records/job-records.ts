import type { JobInfo, JobName, Schedule } from '@thetis/contracts';
import { fromJson, type JobDatabase, type JobRow } from './tables';

export const scheduleOf = (row: JobRow): Schedule | undefined => fromJson(row.schedule) as Schedule | undefined;

/** `busy`: one of its tasks has not ended. */
export function describeJob(row: JobRow, busy: boolean): JobInfo {
  const finished = row.schedule !== null && row.next_turn_at === null && !busy;
  return {
    id: row.id,
    kind: row.kind,
    name: row.name,
    payload: fromJson(row.payload),
    schedule: scheduleOf(row),
    state: finished ? 'finished' : row.paused ? 'paused' : 'active',
    createdAt: row.created_at,
    nextTurnAt: row.paused ? undefined : (row.next_turn_at ?? undefined),
    counts: { succeeded: row.succeeded, failed: row.failed, cancelled: row.cancelled },
  };
}

export class JobRecords {
  constructor(private readonly database: JobDatabase) {}

  find(id: number): Promise<JobRow | undefined> {
    return this.database.selectFrom('jobs').selectAll().where('id', '=', id).executeTakeFirst();
  }

  async named({ kind, name }: JobName): Promise<JobRow | undefined> {
    return (await this.list(kind, name))[0];
  }

  list(kind: string, name?: string): Promise<JobRow[]> {
    const query = this.database.selectFrom('jobs').selectAll().where('kind', '=', kind).orderBy('id');
    return (name === undefined ? query : query.where('name', '=', name)).execute();
  }

  /** The ids of a kind's jobs, oldest first, and whether each one's schedule has run out. */
  async census(kind: string): Promise<{ id: number; spent: boolean }[]> {
    const rows = await this.database
      .selectFrom('jobs')
      .select(['id', 'schedule', 'next_turn_at'])
      .where('kind', '=', kind)
      .orderBy('id')
      .execute();
    return rows.map(({ id, schedule, next_turn_at }) => ({ id, spent: schedule !== null && next_turn_at === null }));
  }

  due(now: number, limit: number): Promise<JobRow[]> {
    return this.database
      .selectFrom('jobs')
      .selectAll()
      .where('paused', '=', 0)
      .where('next_turn_at', '<=', now)
      .orderBy('next_turn_at')
      .limit(limit)
      .execute();
  }

  async nextTurn(): Promise<number> {
    const first = await this.database
      .selectFrom('jobs')
      .select('next_turn_at')
      .where('paused', '=', 0)
      .where('next_turn_at', 'is not', null)
      .orderBy('next_turn_at')
      .limit(1)
      .executeTakeFirst();
    return first?.next_turn_at ?? Infinity;
  }

  async lastId(): Promise<number> {
    const last = this.database.selectFrom('jobs').select('id').orderBy('id', 'desc').limit(1);
    return (await last.executeTakeFirst())?.id ?? 0;
  }

  async insert(row: JobRow): Promise<void> {
    await this.database.insertInto('jobs').values(row).execute();
  }

  /** Says whether the job's next turn was still that of `row`. */
  async update({ id, next_turn_at }: JobRow, changes: Partial<JobRow>): Promise<boolean> {
    const { numUpdatedRows } = await this.database
      .updateTable('jobs')
      .set(changes)
      .where('id', '=', id)
      .where('next_turn_at', next_turn_at === null ? 'is' : '=', next_turn_at)
      .executeTakeFirstOrThrow();
    return numUpdatedRows > 0;
  }

  async delete(id: number): Promise<void> {
    await this.database.deleteFrom('jobs').where('id', '=', id).execute();
  }
}
