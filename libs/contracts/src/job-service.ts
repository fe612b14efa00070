export const JOB_SERVICE = 'jobs';

/** The records of jobs, served by `catalog-svc`. */
export type JobService = object;
