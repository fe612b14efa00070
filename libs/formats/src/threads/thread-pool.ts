import { MessageChannel, type MessagePort, Worker } from 'node:worker_threads';
import { messageOf, ThetisError } from '@thetis/errors';
import { gather } from './gather';
import { receiveAll, sendAll } from './port-stream';
import { MAX_THREADS, type ThreadOrder } from './thread-work';

const IDLE_MS = 30_000;

export interface ThreadJob {
  readonly entry: string;
  readonly task: unknown;
  readonly input: MessagePort;
  readonly output: MessagePort;
}

/** A thread takes turns among its jobs, so one whose input is slow holds up no other. */
class Thread {
  readonly worker = new Worker(new URL('pool-thread.js', import.meta.url));
  readonly jobs = new Set<AbortController>();
  private idle: NodeJS.Timeout | undefined;

  constructor() {
    this.worker.on('error', (cause) => {
      threads.delete(this);
      const error = new ThetisError('internal', `A thread that decodes data failed: ${messageOf(cause)}`, { cause });
      for (const job of this.jobs) job.abort(error);
    });
    this.worker.on('exit', () => threads.delete(this));
    this.worker.unref();
  }

  take(job: AbortController): void {
    clearTimeout(this.idle);
    this.jobs.add(job);
  }

  release(job: AbortController): void {
    this.jobs.delete(job);
    if (this.jobs.size > 0) return;
    this.idle = setTimeout(() => {
      threads.delete(this);
      void this.worker.terminate();
    }, IDLE_MS).unref();
  }
}

const threads = new Set<Thread>();

function leastBusyThread(): Thread {
  const [best] = [...threads].sort((a, b) => a.jobs.size - b.jobs.size);
  if (best && (best.jobs.size === 0 || threads.size >= MAX_THREADS)) return best;
  const thread = new Thread();
  threads.add(thread);
  return thread;
}

export async function* runInPool<Item>(
  { entry, task, moved = [] }: ThreadOrder<unknown>,
  chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  signal: AbortSignal,
): AsyncGenerator<Item> {
  signal.throwIfAborted();
  const thread = leastBusyThread();
  const job = new AbortController();
  const onAbort = (): void => job.abort(signal.reason);
  const [input, output] = [new MessageChannel(), new MessageChannel()];

  /** The caller gets its source's own error, and not a copy that went through the thread. */
  async function* source(): AsyncGenerator<Uint8Array> {
    try {
      yield* chunks;
    } catch (error) {
      job.abort(error);
      throw error;
    }
  }

  thread.take(job);
  signal.addEventListener('abort', onAbort);
  try {
    const sent: ThreadJob = { entry, task, input: input.port2, output: output.port2 };
    thread.worker.postMessage(sent, [input.port2, output.port2, ...moved]);
    void sendAll(input.port1, gather(source()), (chunk) => [chunk, chunk.buffer]);
    yield* receiveAll<Item>(output.port1, job.signal);
  } finally {
    signal.removeEventListener('abort', onAbort);
    input.port1.close();
    thread.release(job);
  }
}
