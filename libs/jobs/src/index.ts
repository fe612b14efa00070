export type { JobHandler, Jobs, RunningTask } from './jobs';
