/** In the order of each key's first item. */
export function byKey<Item, Key>(items: readonly Item[], keyOf: (item: Item) => Key): [Key, [Item, ...Item[]]][] {
  const groups = new Map<Key, [Item, ...Item[]]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return [...groups];
}

export function inSlices<Item>(items: readonly Item[], size: number): [Item, ...Item[]][] {
  let count = 0;
  return byKey(items, () => Math.floor(count++ / size)).map(([, slice]) => slice);
}
