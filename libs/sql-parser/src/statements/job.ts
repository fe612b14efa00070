import { optionalComment, string, wholeNumber } from '../clauses/constant';
import { ifExists, unqualifiedName, viewName } from '../clauses/name';
import type { Cursor, Phrases, Rule } from '../cursor';
import { UNITS } from '../expressions/interval';
import type { CreateJobStatement, JobScheduleNode, JobStatement, JobTimeNode } from '../syntax/job';
import { queryOrChange, startsQueryOrChange } from './query-or-change';

export const JOB_STATEMENTS: Phrases<Rule<JobStatement>> = {
  'CREATE JOB': create,
  'PAUSE JOB': (cursor) => ({ kind: 'pause-job', name: jobName(cursor) }),
  'RESUME JOB': (cursor) => ({ kind: 'resume-job', name: jobName(cursor) }),
  'DROP JOB': (cursor) => ({ kind: 'drop-job', ifExists: ifExists(cursor), name: jobName(cursor) }),
  'CANCEL TASK': (cursor) => {
    const name = jobName(cursor);
    cursor.expect('AND', 'TASKID', '=');
    return { kind: 'cancel-task', name, taskId: wholeNumber(cursor) };
  },
  'CANCEL MATERIALIZED VIEW TASK': (cursor) => {
    const taskId = wholeNumber(cursor);
    cursor.expect('ON');
    return { kind: 'cancel-view-task', taskId, name: viewName(cursor) };
  },
};

const SCHEDULES: Phrases<Rule<JobScheduleNode>> = {
  AT: (cursor) => ({ kind: 'at', time: time(cursor) }),
  EVERY: (cursor) => ({
    kind: 'every',
    every: wholeNumber(cursor),
    unit: cursor.expectOneOf(UNITS),
    starts: cursor.accept('STARTS') ? time(cursor) : undefined,
    ends: cursor.accept('ENDS') ? string(cursor) : undefined,
  }),
};

function create(cursor: Cursor): CreateJobStatement {
  const name = unqualifiedName(cursor, 'a job name');
  cursor.refuse({ 'ON STREAMING': 'A streaming job', PROPERTIES: 'A streaming job, or a job with PROPERTIES,' });
  cursor.expect('ON', 'SCHEDULE');
  const schedule = cursor.expectOneOf(SCHEDULES)(cursor);
  const comment = optionalComment(cursor);
  cursor.expect('DO');
  const { start } = cursor.token;
  const { parameterCount } = cursor;
  if (!startsQueryOrChange(cursor.token)) throw cursor.unexpected('INSERT');
  const insert = queryOrChange(cursor);
  if (insert.kind !== 'insert') throw cursor.unsupported('A job whose statement is not an INSERT', start);
  if (cursor.parameterCount > parameterCount) throw cursor.unsupported("A parameter in a job's statement", start);
  return { kind: 'create-job', name, schedule, comment, insert, insertText: cursor.textFrom(start) };
}

function time(cursor: Cursor): JobTimeNode {
  return cursor.accept('CURRENT_TIMESTAMP') ? { kind: 'now' } : { kind: 'text', text: string(cursor) };
}

function jobName(cursor: Cursor): string {
  cursor.expect('WHERE', 'JOBNAME', '=');
  return string(cursor);
}
