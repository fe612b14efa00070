import { availableParallelism } from 'node:os';

export const MAX_THREADS = Math.min(availableParallelism(), 8);

/** Threads run the built code, so a unit test of the source has none. */
export const HAS_THREADS = !import.meta.url.endsWith('.ts');

/** What an entry of the build exports as `work`, for a thread to do. Tasks and items are plain data. */
export interface ThreadWork<Task, Item> {
  readonly run: (task: Task, input: AsyncIterable<Uint8Array>, signal: AbortSignal) => AsyncIterable<Item>;
  /** Gives an item whose bytes are its own, and those bytes, which move to the other thread. */
  readonly detach: (item: Item) => [Item, ArrayBuffer];
}

export interface ThreadOrder<Task> {
  /** Its name in tools/build/build.js, such as `decode-thread`. */
  readonly entry: string;
  readonly task: Task;
  /** Memory of the task's that the thread takes over. */
  readonly moved?: readonly ArrayBuffer[];
}

/** The items that an entry's `work` makes of a task and its input, as fast as they are taken. Needs `HAS_THREADS`. */
export async function* runInThread<Item>(
  order: ThreadOrder<unknown>,
  input: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  signal: AbortSignal,
): AsyncGenerator<Item> {
  const { runInPool } = await import('./thread-pool');
  yield* runInPool<Item>(order, input, signal);
}
