/** Runs all the lanes at once. The first failure stops the others, and is thrown once they have ended. */
export async function inLanes(
  lanes: readonly ((signal: AbortSignal) => Promise<void>)[],
  outer: AbortSignal,
): Promise<void> {
  const failure = new AbortController();
  // A signal for each, as each adds listeners of its own.
  const run = (lane: (typeof lanes)[number]): Promise<void> => lane(AbortSignal.any([outer, failure.signal]));
  await Promise.all(lanes.map((lane) => run(lane).catch((error: unknown) => failure.abort(error))));
  outer.throwIfAborted();
  failure.signal.throwIfAborted();
}

/** Up to `width` lanes that take `items` in their order. */
export function lanesOver<Item>(
  items: readonly Item[],
  width: number,
  work: (item: Item, signal: AbortSignal) => Promise<void>,
): ((signal: AbortSignal) => Promise<void>)[] {
  // An array's iterator is not closed by a loop that leaves early, so the lanes can share it.
  const waiting = items.values();
  return Array.from({ length: Math.min(width, items.length) }, () => async (signal) => {
    for (const item of waiting) {
      signal.throwIfAborted();
      await work(item, signal);
    }
  });
}
