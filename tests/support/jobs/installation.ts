import { randomUUID } from 'node:crypto';
import { setMaxListeners } from 'node:events';
import { type CallContext, defineJobKind, type JobPolicy, type JobService } from '@thetis/contracts';
import { ThetisError } from '@thetis/errors';
import { type Dispatcher, JobBoard, JobClient, type JobDatabase, type Timing } from '@thetis/jobs';
import { onTestFinished } from 'vitest';
import { z } from 'zod';

export const PATIENTLY = { timeout: 30_000, interval: 10 };
export const CALL: CallContext = { queryId: 'query-1', signal: new AbortController().signal };
setMaxListeners(0, CALL.signal);

const nothing = () => undefined;
export const SILENT = { debug: nothing, info: nothing, warn: nothing, error: nothing };

/** Whatever could end a test early on a slow machine is long, unless the test is about it. */
const TIMING: Timing = { holdMs: 50, leaseMs: 60_000, tickMs: 20, retryMs: 10, patienceMs: 60_000, unwindMs: 60_000 };

export interface Backend {
  database(): JobDatabase;
  /** Gives the function that opens a process's dispatcher. */
  dispatchers(prefix: string): () => Promise<Dispatcher>;
}

export const kindOf = (policy: Partial<JobPolicy> = {}, name = 'work') =>
  defineJobKind({ name, payload: z.string(), result: z.string(), retryDelayMs: 1, ...policy });

export const untilAborted = ({ signal }: CallContext) =>
  new Promise<never>((_, reject) => signal.addEventListener('abort', () => reject(signal.reason)));

/** Holds handlers until the test lets each go. */
export function gate() {
  const entered: string[] = [];
  const inside = new Map<string, () => void>();
  return {
    entered,
    inside: () => [...inside.keys()].sort(),
    handler: (name: string, task: CallContext) =>
      new Promise<string>((resolve, reject) => {
        entered.push(name);
        inside.set(name, () => resolve(name));
        untilAborted(task).catch(reject);
      }).finally(() => inside.delete(name)),
    open: (name: string) => inside.get(name)?.(),
  };
}

/** A board with empty records, and as many processes as a test asks for. All are stopped after the test. */
export async function install(
  backend: Backend,
  { polls = false, ...times }: Partial<Timing> & { polls?: boolean } = {},
) {
  const database = backend.database();
  await database.deleteFrom('jobs').execute();
  await database.deleteFrom('job_tasks').execute();
  const timing = { ...TIMING, ...times };
  const prefix = `test-${randomUUID()}`;
  const openDispatcher = backend.dispatchers(prefix);
  const dispatchers = [await openDispatcher()];
  const clients: { jobs: JobClient; link: { up: boolean } }[] = [];
  const deadNodes = new Set<string>();
  let board: JobBoard | undefined;

  function startBoard() {
    board = new JobBoard({
      database,
      dispatcher: dispatchers[0]!,
      queuePrefix: async () => prefix,
      isGone: ({ node }) => deadNodes.has(node),
      log: SILENT,
      timing,
    });
    board.start();
  }

  async function stopBoard() {
    const stopping = board;
    board = undefined;
    await stopping?.stop();
  }

  /** As over a network: only JSON passes, and an answer is lost with the link or the board. */
  function connect(link: { up: boolean }): JobService {
    const copy = (value: unknown) => (value === undefined ? undefined : JSON.parse(JSON.stringify(value)));
    return new Proxy({} as JobService, {
      get: (_, method: keyof JobService) => async (request: never, context: CallContext) => {
        const callee = board;
        const reply = link.up ? await callee?.[method](copy(request) as never, context) : undefined;
        if (!link.up || !board || board !== callee) throw new ThetisError('unavailable', 'catalog-svc is gone');
        return copy(reply);
      },
    });
  }

  async function addProcess(node: string = randomUUID()) {
    const dispatcher = await openDispatcher();
    dispatchers.push(dispatcher);
    const link = { up: true };
    const runner = { node, incarnation: randomUUID() };
    // Polling would hide a dispatcher that wakes nobody.
    const pollsNever = Object.create(dispatcher, { pollMs: { value: Infinity } });
    const jobs = new JobClient({
      service: connect(link),
      dispatcher: polls ? dispatcher : pollsNever,
      log: SILENT,
      timing,
      identify: async () => runner,
      isStopping: () => false,
    });
    jobs.start();
    clients.push({ jobs, link });
    return { jobs, link };
  }

  startBoard();
  onTestFinished(async () => {
    for (const { link } of clients) link.up = true;
    await Promise.all(clients.map(({ jobs }) => jobs.stop()));
    await stopBoard();
    await Promise.all(dispatchers.map((dispatcher) => dispatcher.close()));
  });
  return { ...(await addProcess()), addProcess, startBoard, stopBoard, deadNodes, service: connect({ up: true }) };
}
