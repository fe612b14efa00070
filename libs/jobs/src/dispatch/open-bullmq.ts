import type { BullMqParts } from './bullmq-dispatcher';
import type { Dispatcher } from './dispatcher';

/** Loads BullMQ, which an embedded installation never needs. Does not wait for Redis. */
export async function openBullMq(parts: BullMqParts): Promise<Dispatcher> {
  const { BullMqDispatcher } = await import('./bullmq-dispatcher');
  return new BullMqDispatcher(parts);
}
