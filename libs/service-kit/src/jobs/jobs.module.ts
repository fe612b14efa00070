import { Global, Module } from '@nestjs/common';
import { JOB_SERVICE, type JobService } from '@thetis/contracts';
import { type Dispatcher, InProcessDispatcher, JobClient, type Jobs, openBullMq, UNWOKEN_POLL_MS } from '@thetis/jobs';
import { CLUSTER, type Cluster } from '../cluster';
import type { Lifecycle } from '../lifecycle';
import type { Logger } from '../logger';
import { LIFECYCLE, LOGGER, SETTINGS } from '../service-kit.module';
import type { Settings } from '../settings';

/** `@Inject(JOBS) jobs: Jobs`, in any service. */
export const JOBS = Symbol('Jobs');
export const JOB_DISPATCHER = Symbol('Dispatcher');

const keepsRecords = ({ services }: Cluster): boolean => services.includes('catalog-svc');

async function openDispatcher(
  service: JobService,
  cluster: Cluster,
  lifecycle: Lifecycle,
  log: Logger,
  { redisUrl }: Settings,
): Promise<Dispatcher> {
  if (redisUrl === undefined) return new InProcessDispatcher(keepsRecords(cluster) ? Infinity : UNWOKEN_POLL_MS);
  const prefix = (signal: AbortSignal): Promise<string> => service.getQueuePrefix({}, { queryId: 'jobs', signal });
  const dispatcher = await openBullMq({ url: redisUrl, prefix, log });
  lifecycle.onClose(() => dispatcher.close());
  return dispatcher;
}

function openJobs(
  service: JobService,
  cluster: Cluster,
  lifecycle: Lifecycle,
  log: Logger,
  dispatcher: Dispatcher,
): Jobs {
  const jobs = new JobClient({
    service,
    dispatcher,
    log,
    isStopping: () => lifecycle.state === 'stopping',
    async identify(signal) {
      const { key, incarnation } = await cluster.self(signal);
      return { node: key, incarnation };
    },
  });
  lifecycle.onReady(() => {
    jobs.start();
    // Asked for last, it comes first: before the stores that the handlers use.
    lifecycle.onClose(() => jobs.stop());
  });
  // In one process, tasks run through the drain: the statements that it waits for may be waiting for them.
  if (!keepsRecords(cluster)) lifecycle.onStopping(() => jobs.stop());
  return jobs;
}

const PROCESS = [JOB_SERVICE, CLUSTER, LIFECYCLE, LOGGER];

@Global()
@Module({
  providers: [
    { provide: JOB_DISPATCHER, inject: [...PROCESS, SETTINGS], useFactory: openDispatcher },
    { provide: JOBS, inject: [...PROCESS, JOB_DISPATCHER], useFactory: openJobs },
  ],
  exports: [JOBS, JOB_DISPATCHER],
})
export class JobsModule {}
