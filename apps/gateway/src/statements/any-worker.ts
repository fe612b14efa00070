import { type NodeInfo, WORKER_SERVICE, type WorkerService } from '@thetis/contracts';
import { hasCode, ThetisError } from '@thetis/errors';
import { takesWork } from '@thetis/service-kit';
import type { StatementContext } from './context';

/** The directory may be a heartbeat behind a worker that has just started. */
export async function knownNodes({ cluster, call }: StatementContext): Promise<readonly NodeInfo[]> {
  return cluster.nodes().some(takesWork) ? cluster.nodes() : cluster.refresh(call.signal);
}

/** For a call that has no effect: if its worker is lost, the next is asked. */
export async function askAnyWorker<Answer>(
  workers: readonly NodeInfo[],
  context: StatementContext,
  ask: (worker: WorkerService) => Promise<Answer>,
): Promise<Answer> {
  let failure = new ThetisError('unavailable', 'No process of scan-workers is running; see SHOW BACKENDS');
  for (const node of workers) {
    try {
      return await ask(context.cluster.client(WORKER_SERVICE, node));
    } catch (error) {
      if (context.call.signal.aborted || !hasCode(error, 'unavailable')) throw error;
      failure = error;
    }
  }
  throw failure;
}
