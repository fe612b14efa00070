// The entry of the pool's threads. The build puts it, and the entries that it loads, beside the chunk of thread-pool.ts.
import { parentPort } from 'node:worker_threads';
import { receiveAll, sendAll } from './port-stream';
import type { ThreadJob } from './thread-pool';
import type { ThreadWork } from './thread-work';

async function* detachedItems(
  { entry, task, input }: ThreadJob,
  signal: AbortSignal,
): AsyncGenerator<[unknown, ArrayBuffer]> {
  const { work } = (await import(new URL(`${entry}.js`, import.meta.url).href)) as {
    work: ThreadWork<unknown, unknown>;
  };
  for await (const item of work.run(task, receiveAll<Uint8Array>(input, signal), signal)) yield work.detach(item);
}

parentPort?.on('message', (job: ThreadJob) => {
  const unwanted = new AbortController();
  job.output.once('close', () => unwanted.abort());
  void sendAll(job.output, detachedItems(job, unwanted.signal), (detached) => detached);
});
