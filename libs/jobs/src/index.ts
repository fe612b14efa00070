export { JobBoard } from './board/job-board';
export { JobClient } from './client/job-client';
export { type Dispatcher, UNWOKEN_POLL_MS } from './dispatch/dispatcher';
export { InProcessDispatcher } from './dispatch/in-process-dispatcher';
export { openBullMq } from './dispatch/open-bullmq';
export type { JobHandler, Jobs, RunningTask } from './jobs';
export type { Timing } from './timing';
export { CREATE_JOB_TABLES, type JobDatabase, type JobTables } from './records/tables';
