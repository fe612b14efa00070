import { INSERT_JOB, type JobInfo, type JobKind, UNFINISHED } from '@thetis/contracts';
import { hasCode, ThetisError, unsupported } from '@thetis/errors';
import { resolveTableName } from '@thetis/sql-binder';
import type { CancelTaskStatement, CreateJobStatement, InsertStatement, NamedJobStatement } from '@thetis/sql-parser';
import type { StatementContext } from '../context';
import { bindWrite } from '../dml/write';
import { applyHints } from '../hints';
import { requireInternal } from '../names';
import { DONE, type Result } from '../result';
import { sealText } from '../sealed-text';
import { shownText } from '../shown-text';
import { jobSchedule } from './schedule';
import { contextFor, valuesOf } from './task-context';

const LONGEST_NAME = 128;
const LONGEST_TEXT = 1 << 20;
const RESERVED_PREFIX = 'inner_';

const unknownJob = (name: string): ThetisError => new ThetisError('invalid-argument', `Job '${name}' does not exist`);

function refuseReservedName(name: string): void {
  if (!name.startsWith(RESERVED_PREFIX)) return;
  const message = `Job names that start with '${RESERVED_PREFIX}' are reserved. A materialized view's job has statements of its own`;
  throw new ThetisError('invalid-argument', message);
}

function hasUserVariable(node: unknown): boolean {
  if (typeof node !== 'object' || node === null) return false;
  return ('kind' in node && node.kind === 'user-variable') || Object.values(node).some(hasUserVariable);
}

function refuseWhatNoTaskHas(insert: InsertStatement): void {
  if (insert.label !== undefined) throw unsupported('WITH LABEL in a job, whose tasks have labels of their own,');
  if (hasUserVariable(insert)) throw unsupported('A user variable in a job');
}

export async function createJob(statement: CreateJobStatement, context: StatementContext): Promise<Result> {
  const { session, variables, jobs, call } = context;
  const { name, insert, insertText: sql, comment = '' } = statement;
  refuseReservedName(name);
  if (name.length === 0 || name.length > LONGEST_NAME)
    throw new ThetisError('invalid-argument', `A job's name must have 1 to ${LONGEST_NAME} characters`);
  if (sql.length + comment.length > LONGEST_TEXT)
    throw new ThetisError('limit-exceeded', `A job's statement and comment may have ${LONGEST_TEXT} characters`);
  refuseWhatNoTaskHas(insert);
  // A task that is run again must commit once, which only the internal store can promise.
  await requireInternal(resolveTableName(insert.table, session).catalog, 'A scheduled INSERT', context);

  const { user, catalog, database } = session;
  const origin = { user, catalog, database, variables: valuesOf(variables, ['time_zone', 'sql_mode']) };
  const trial = await contextFor(origin, context.sql, context, call);
  await bindWrite(insert, { ...trial, text: sql, variables: applyHints(insert, trial.session) });

  const payload = await sealText({ ...origin, sql, shownSql: shownText(insert, sql), comment }, context);
  const schedule = jobSchedule(statement.schedule, variables.text('time_zone'), Date.now());
  const { existed } = await jobs.put(INSERT_JOB, { name, payload, schedule, ifExists: 'keep' }, call);
  if (existed) throw new ThetisError('invalid-argument', `Job '${name}' already exists`);
  return DONE;
}

async function jobNamed(name: string, { jobs, call }: StatementContext): Promise<JobInfo> {
  refuseReservedName(name);
  const [job] = await jobs.listJobs(INSERT_JOB, call, name);
  if (!job) throw unknownJob(name);
  return job;
}

/** As in Doris, a pause also cancels the task that runs. */
export async function pauseOrResumeJob({ kind, name }: NamedJobStatement, context: StatementContext): Promise<Result> {
  const { jobs, call } = context;
  const { state } = await jobNamed(name, context);
  if (state === 'finished') throw new ThetisError('invalid-argument', `Job '${name}' has finished`);
  const found = await (kind === 'pause-job' ? jobs.pause(INSERT_JOB, name, call) : jobs.resume(INSERT_JOB, name, call));
  if (!found) throw unknownJob(name);
  if (kind === 'pause-job') await stopTasks(name, context);
  return DONE;
}

export async function dropJob(
  { name, ifExists }: NamedJobStatement & { kind: 'drop-job' },
  context: StatementContext,
): Promise<Result> {
  const { jobs, call } = context;
  refuseReservedName(name);
  // Once the job is forgotten, nobody can wait for its task.
  if (await jobs.pause(INSERT_JOB, name, call)) await stopTasks(name, context);
  if (!(await jobs.drop(INSERT_JOB, name, call)) && !ifExists) throw unknownJob(name);
  return DONE;
}

export async function cancelTask({ name, taskId }: CancelTaskStatement, context: StatementContext): Promise<Result> {
  await jobNamed(name, context);
  await cancelTaskOf(INSERT_JOB, { jobName: name, id: taskId }, `Job '${name}'`, context);
  return DONE;
}

/** `owner` names the job in an error. */
export async function cancelTaskOf<Payload, Outcome>(
  kind: JobKind<Payload, Outcome>,
  filter: { readonly jobName: string; readonly id: number },
  owner: string,
  context: StatementContext,
): Promise<void> {
  const { id } = filter;
  const [task] = await context.jobs.listTasks(kind, context.call, filter);
  if (!task) throw new ThetisError('invalid-argument', `${owner} has no task with the id ${id}`);
  if (!(await stopTask(kind, id, context))) throw new ThetisError('invalid-argument', `Task ${id} has already ended`);
}

async function stopTasks(jobName: string, context: StatementContext): Promise<void> {
  for (const { id } of await context.jobs.listTasks(INSERT_JOB, context.call, { jobName, states: UNFINISHED }))
    await stopTask(INSERT_JOB, id, context);
}

/** Waits for the task's end, so that nothing of it is written after the statement. Says whether it had yet to end. */
export async function stopTask<Payload, Outcome>(
  kind: JobKind<Payload, Outcome>,
  id: number,
  { jobs, call }: StatementContext,
): Promise<boolean> {
  if (!(await jobs.cancel(kind, id, call))) return false;
  await jobs.wait(kind, id, call).catch((error: unknown) => {
    // How it ended is for tasks() to tell, but an outage leaves open whether it has.
    if (call.signal.aborted || hasCode(error, 'unavailable')) throw error;
  });
  return true;
}
