import { createHash } from 'node:crypto';
import type { Provider } from '@nestjs/common';
import { JOB_SERVICE, type RunnerId } from '@thetis/contracts';
import { type Dispatcher, JobBoard, type JobDatabase } from '@thetis/jobs';
import {
  CLUSTER,
  type Cluster,
  JOB_DISPATCHER,
  LIFECYCLE,
  type Lifecycle,
  LOGGER,
  type Logger,
  serve,
} from '@thetis/service-kit';
import { METADATA_DATABASE, type MetadataDatabase } from '../metadata/schema';

/** The salt is the longest random value that an installation has. */
async function queuePrefix(database: MetadataDatabase): Promise<string> {
  const { salt } = await database.selectFrom('installation').select('key_salt as salt').executeTakeFirstOrThrow();
  return `thetis-${createHash('sha256').update(salt).digest('hex').slice(0, 16)}`;
}

function openBoard(
  database: MetadataDatabase & JobDatabase,
  dispatcher: Dispatcher,
  cluster: Cluster,
  lifecycle: Lifecycle,
  log: Logger,
): JobBoard {
  const isGone = ({ incarnation }: RunnerId): boolean =>
    cluster.nodes().some((node) => node.incarnation === incarnation && !node.alive);
  const board = new JobBoard({ database, dispatcher, isGone, log, queuePrefix: () => queuePrefix(database) });
  lifecycle.onReady(() => board.start());
  lifecycle.onClose(() => board.stop());
  return board;
}

export const JOB_PROVIDERS: Provider[] = [
  { provide: JobBoard, inject: [METADATA_DATABASE, JOB_DISPATCHER, CLUSTER, LIFECYCLE, LOGGER], useFactory: openBoard },
  serve(JOB_SERVICE, JobBoard),
];
