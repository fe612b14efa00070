import { messageOf } from '@thetis/errors';
import { Queue, Worker } from 'bullmq';
import { Redis } from 'ioredis';
import { pause } from '../bell';
import type { Log } from '../log';
import { type Dispatcher, UNWOKEN_POLL_MS } from './dispatcher';

/** Redis may be frozen, or be out of reach of `catalog-svc` alone. */
const SAFETY_POLL_MS = 5000;
const RECONNECT_MS = 1000;
const CLOSE_MS = 1000;
const MAX_LISTENERS = 1000;

export interface BullMqParts {
  readonly url: string;
  /** Is asked again until it answers. */
  readonly prefix: (signal: AbortSignal) => Promise<string>;
  readonly log: Log;
}

/** A queue for each kind. Its messages are empty: the runner that gets one asks the records what there is to do. */
export class BullMqDispatcher implements Dispatcher {
  private readonly redis: Redis;
  private readonly queues = new Map<string, Queue>();
  private readonly workers = new Set<Worker>();
  private readonly sending = new Set<string>();
  private readonly closing = new AbortController();
  private prefix: Promise<string> | undefined;

  constructor(private readonly parts: BullMqParts) {
    this.redis = new Redis(parts.url, { maxRetriesPerRequest: null, retryStrategy: () => RECONNECT_MS });
    // Each queue and worker listens to the one connection. BullMQ adds to this limit, so 0 would not lift it.
    this.redis.setMaxListeners(MAX_LISTENERS);
    let down = false;
    this.redis.on('error', (error) => {
      // Only the message: the error of a refused login holds the password.
      if (!down) parts.log.warn({ cause: messageOf(error) }, 'Redis is out of reach; jobs go on, by polling');
      down = true;
    });
    this.redis.on('ready', () => {
      if (down) parts.log.info({}, 'Redis is back');
      down = false;
    });
  }

  get pollMs(): number {
    return this.redis.status === 'ready' ? SAFETY_POLL_MS : UNWOKEN_POLL_MS;
  }

  wake(kind: string, name: string): void {
    if (this.redis.status !== 'ready' || this.sending.has(name)) return;
    this.sending.add(name);
    this.send(kind, name)
      .catch(this.note)
      .finally(() => this.sending.delete(name));
  }

  listen(kind: string, onWake: () => void, signal: AbortSignal): void {
    // A runner that has lost Redis must start to poll now, not at the end of a long sleep.
    this.redis.on('close', onWake);
    signal.addEventListener('abort', () => this.redis.off('close', onWake));
    this.consume(kind, onWake, signal).catch(this.note);
  }

  async close(): Promise<void> {
    this.closing.abort();
    const closed = new AbortController();
    const parts = [...[...this.workers].map((w) => w.close(true)), ...[...this.queues.values()].map((q) => q.close())];
    void Promise.allSettled(parts).then(() => closed.abort());
    await pause(CLOSE_MS, closed.signal);
    this.redis.disconnect();
  }

  private async send(kind: string, name: string): Promise<void> {
    const prefix = await this.knownPrefix();
    this.closing.signal.throwIfAborted();
    const queue =
      this.queues.get(kind) ??
      new Queue(kind, {
        connection: this.redis,
        prefix,
        skipVersionCheck: true,
        streams: { events: { maxLen: 100 } },
      }).on('error', this.note);
    this.queues.set(kind, queue);
    // With an id, a repeated wake-up that nobody has taken is not queued twice.
    await queue.add('wake', {}, { jobId: name, removeOnComplete: true, removeOnFail: true });
  }

  private async consume(kind: string, onWake: () => void, signal: AbortSignal): Promise<void> {
    const prefix = await this.knownPrefix();
    if (signal.aborted || this.closing.signal.aborted) return;
    const worker = new Worker(kind, async () => onWake(), {
      connection: this.redis,
      prefix,
      skipVersionCheck: true,
      drainDelay: 30,
      runRetryDelay: RECONNECT_MS,
    });
    this.workers.add(worker.on('error', this.note));
    signal.addEventListener('abort', () => void worker.close(true).catch(this.note));
  }

  private knownPrefix(): Promise<string> {
    return (this.prefix ??= this.askPrefix(this.closing.signal));
  }

  private async askPrefix(signal: AbortSignal): Promise<string> {
    for (;;) {
      signal.throwIfAborted();
      try {
        return await this.parts.prefix(signal);
      } catch (error) {
        this.note(error);
        await pause(UNWOKEN_POLL_MS, signal);
      }
    }
  }

  private readonly note = (error: unknown): void => {
    this.parts.log.debug({ cause: messageOf(error) }, 'The dispatcher of jobs met a failure');
  };
}
