import type { JobPolicy, Progress, TaskError, TaskFilter, TaskInfo } from '@thetis/contracts';
import { fromJson, type JobDatabase, type TaskRow } from './tables';

const OPEN_COLUMNS = [
  'id',
  'kind',
  'job_id',
  'job_name',
  'task_key',
  'triggered_by',
  'state',
  'attempt',
  'runner_node',
  'runner_incarnation',
  'ready_at',
  'policy',
] as const;

/** A task that has not ended, without its large columns. */
export type OpenTask = Pick<TaskRow, (typeof OPEN_COLUMNS)[number]>;

export const policyOf = (row: Pick<TaskRow, 'policy'>): JobPolicy => fromJson(row.policy) as JobPolicy;

export function describeTask(row: TaskRow): TaskInfo {
  return {
    id: row.id,
    kind: row.kind,
    job: row.job_id === null || row.job_name === null ? undefined : { id: row.job_id, name: row.job_name },
    key: row.task_key ?? undefined,
    trigger: row.triggered_by,
    payload: fromJson(row.payload),
    state: row.state,
    attempt: row.attempt,
    queryId: row.query_id,
    createdAt: row.created_at,
    startedAt: row.started_at ?? undefined,
    endedAt: row.ended_at ?? undefined,
    progress: fromJson(row.progress) as Progress | undefined,
    result: fromJson(row.result),
    error: fromJson(row.error) as TaskError | undefined,
  };
}

export class TaskRecords {
  constructor(private readonly database: JobDatabase) {}

  find(id: number): Promise<TaskRow | undefined> {
    return this.database.selectFrom('job_tasks').selectAll().where('id', '=', id).executeTakeFirst();
  }

  findSubmitted(kind: string, idempotencyKey: string): Promise<TaskRow | undefined> {
    return this.database
      .selectFrom('job_tasks')
      .selectAll()
      .where('kind', '=', kind)
      .where('idempotency_key', '=', idempotencyKey)
      .executeTakeFirst();
  }

  async list({ kind, id, jobName, key, states }: TaskFilter & { readonly kind: string }): Promise<TaskRow[]> {
    if (states?.length === 0) return [];
    let query = this.database.selectFrom('job_tasks').selectAll().where('kind', '=', kind);
    if (id !== undefined) query = query.where('id', '=', id);
    if (jobName !== undefined) query = query.where('job_name', '=', jobName);
    if (key !== undefined) query = query.where('task_key', '=', key);
    if (states !== undefined) query = query.where('state', 'in', states);
    return query.orderBy('id').execute();
  }

  /** Oldest first: of one kind, or of all. */
  async open(kind?: string): Promise<OpenTask[]> {
    const query = this.database.selectFrom('job_tasks').select(OPEN_COLUMNS).where('ended_at', 'is', null);
    // With ORDER BY, SQLite walks the whole history in the order of its ids.
    const rows = await (kind === undefined ? query : query.where('kind', '=', kind)).execute();
    return rows.sort((a, b) => a.id - b.id);
  }

  async lastId(): Promise<number> {
    const last = this.database.selectFrom('job_tasks').select('id').orderBy('id', 'desc').limit(1);
    return (await last.executeTakeFirst())?.id ?? 0;
  }

  async insert(row: TaskRow): Promise<void> {
    await this.database.insertInto('job_tasks').values(row).execute();
  }

  /** Says whether the task was still in the state and the attempt of `row`. */
  async update({ id, state, attempt }: TaskRow, changes: Partial<TaskRow>): Promise<boolean> {
    const { numUpdatedRows } = await this.database
      .updateTable('job_tasks')
      .set(changes)
      .where('id', '=', id)
      .where('state', '=', state)
      .where('attempt', '=', attempt)
      .executeTakeFirstOrThrow();
    return numUpdatedRows > 0;
  }

  /** Keeps the last `count` that ended, of a job or of those with no job. */
  async trim(kind: string, jobId: TaskRow['job_id'], count: number): Promise<void> {
    const surplus = this.database
      .selectFrom('job_tasks')
      .select('id')
      .where('kind', '=', kind)
      .where('job_id', jobId === null ? 'is' : '=', jobId)
      .where('ended_at', 'is not', null)
      .orderBy('ended_at', 'desc')
      .orderBy('id', 'desc')
      // SQLite takes no OFFSET without a LIMIT.
      .limit(Number.MAX_SAFE_INTEGER)
      .offset(count);
    await this.database.deleteFrom('job_tasks').where('id', 'in', surplus).execute();
  }
}
