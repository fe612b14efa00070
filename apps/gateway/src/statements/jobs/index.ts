import type { Handlers } from '../handler';
import { cancelTask, createJob, dropJob, pauseOrResumeJob } from './job';

export const JOB_HANDLERS = {
  'create-job': { run: createJob, writes: 'definitions' },
  'pause-job': { run: pauseOrResumeJob, writes: 'definitions' },
  'resume-job': { run: pauseOrResumeJob, writes: 'definitions' },
  'drop-job': { run: dropJob, writes: 'definitions' },
  'cancel-task': { run: cancelTask, writes: 'definitions' },
} satisfies Partial<Handlers>;
