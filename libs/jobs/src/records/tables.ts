import type { TaskInfo, TaskState } from '@thetis/contracts';
import type { ColumnDefinitionBuilder, Kysely, Migration } from 'kysely';

type Json = string;

export interface JobRow {
  id: number;
  kind: string;
  name: string;
  task_key: string | null;
  paused: number;
  created_at: number;
  /** Null once the schedule has run out. A pause leaves it alone. */
  next_turn_at: number | null;
  /** What the turns of a recurring schedule are counted from. */
  scheduled_at: number;
  succeeded: number;
  failed: number;
  cancelled: number;
  schedule: Json | null;
  policy: Json;
  payload: Json;
}

export interface TaskRow {
  id: number;
  kind: string;
  job_id: number | null;
  job_name: string | null;
  task_key: string | null;
  idempotency_key: string | null;
  triggered_by: TaskInfo['trigger'];
  state: TaskState;
  cancel_requested: number;
  attempt: number;
  failures: number;
  lost_leases: number;
  runner_node: string | null;
  runner_incarnation: string | null;
  query_id: string;
  created_at: number;
  /** The end of its back-off. */
  ready_at: number;
  started_at: number | null;
  ended_at: number | null;
  policy: Json;
  progress: Json | null;
  error: Json | null;
  result: Json | null;
  payload: Json;
}

export interface JobTables {
  jobs: JobRow;
  job_tasks: TaskRow;
}

/** Queries on it keep to what both SQLite and PostgreSQL run. Its driver must read a BIGINT as a number. */
export type JobDatabase = Kysely<JobTables>;

export const toJson = (value: unknown): Json | null => (value === undefined ? null : JSON.stringify(value));
export const fromJson = (text: Json | null): unknown => (text === null ? undefined : JSON.parse(text));

const required = (column: ColumnDefinitionBuilder): ColumnDefinitionBuilder => column.notNull();

/** Each step can be repeated. The large columns come last, where SQLite need not read past them. */
export const CREATE_JOB_TABLES: Migration = {
  async up({ schema }) {
    await schema
      .createTable('jobs')
      .ifNotExists()
      .addColumn('id', 'bigint', (column) => column.primaryKey())
      .addColumn('kind', 'text', required)
      .addColumn('name', 'text', required)
      .addColumn('task_key', 'text')
      .addColumn('paused', 'integer', required)
      .addColumn('created_at', 'bigint', required)
      .addColumn('next_turn_at', 'bigint')
      .addColumn('scheduled_at', 'bigint', required)
      .addColumn('succeeded', 'bigint', required)
      .addColumn('failed', 'bigint', required)
      .addColumn('cancelled', 'bigint', required)
      .addColumn('schedule', 'text')
      .addColumn('policy', 'text', required)
      .addColumn('payload', 'text', required)
      .addUniqueConstraint('jobs_name', ['kind', 'name'])
      .execute();
    await schema
      .createTable('job_tasks')
      .ifNotExists()
      .addColumn('id', 'bigint', (column) => column.primaryKey())
      .addColumn('kind', 'text', required)
      .addColumn('job_id', 'bigint')
      .addColumn('job_name', 'text')
      .addColumn('task_key', 'text')
      .addColumn('idempotency_key', 'text')
      .addColumn('triggered_by', 'text', required)
      .addColumn('state', 'text', required)
      .addColumn('cancel_requested', 'integer', required)
      .addColumn('attempt', 'integer', required)
      .addColumn('failures', 'integer', required)
      .addColumn('lost_leases', 'integer', required)
      .addColumn('runner_node', 'text')
      .addColumn('runner_incarnation', 'text')
      .addColumn('query_id', 'text', required)
      .addColumn('created_at', 'bigint', required)
      .addColumn('ready_at', 'bigint', required)
      .addColumn('started_at', 'bigint')
      .addColumn('ended_at', 'bigint')
      .addColumn('policy', 'text', required)
      .addColumn('progress', 'text')
      .addColumn('error', 'text')
      .addColumn('result', 'text')
      .addColumn('payload', 'text', required)
      .addUniqueConstraint('job_tasks_once', ['kind', 'idempotency_key'])
      .execute();
    await schema.createIndex('jobs_due').ifNotExists().on('jobs').columns(['paused', 'next_turn_at']).execute();
    await schema.createIndex('job_tasks_open').ifNotExists().on('job_tasks').columns(['ended_at', 'kind']).execute();
    await schema
      .createIndex('job_tasks_history')
      .ifNotExists()
      .on('job_tasks')
      .columns(['kind', 'job_id', 'ended_at', 'id'])
      .execute();
  },
};
