const AT_ONCE = 4;

/** Fetches what the keys name, `size` to a call and a few calls at a time. */
export async function inBatches<Key, Item>(
  keys: readonly Key[],
  size: number,
  fetch: (batch: Key[]) => Promise<Item[]>,
): Promise<Item[]> {
  const batches: Item[][] = [];
  for (let start = 0; start < keys.length; start += size * AT_ONCE) {
    const round = Array.from({ length: AT_ONCE }, (_, turn) =>
      keys.slice(start + turn * size, start + (turn + 1) * size),
    );
    batches.push(...(await Promise.all(round.filter((batch) => batch.length > 0).map(fetch))));
  }
  return batches.flat();
}
