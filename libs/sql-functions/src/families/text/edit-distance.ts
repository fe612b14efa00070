/** The fewest insertions, deletions and substitutions of characters, and optionally swaps of neighbours, from a to b. */
export function editDistance(first: string, second: string, swaps: boolean): number {
  const [a, b] = [Array.from(first), Array.from(second)];
  const width = b.length + 1;
  const table = new Uint32Array((a.length + 1) * width);
  const cost = (i: number, j: number): number => table[i * width + j] ?? 0;
  const lastRowOf = new Map<string | undefined, number>();
  for (let j = 0; j < width; j++) table[j] = j;
  for (let i = 1; i <= a.length; i++) {
    table[i * width] = i;
    let lastEqual = 0;
    for (let j = 1; j < width; j++) {
      const isEqual = a[i - 1] === b[j - 1];
      let best = Math.min(cost(i - 1, j) + 1, cost(i, j - 1) + 1, cost(i - 1, j - 1) + (isEqual ? 0 : 1));
      // Two characters may be swapped after whatever lay between them is edited away.
      const row = swaps && lastEqual > 0 ? lastRowOf.get(b[j - 1]) : undefined;
      if (row !== undefined) best = Math.min(best, cost(row - 1, lastEqual - 1) + (i - row) + (j - lastEqual) - 1);
      if (isEqual) lastEqual = j;
      table[i * width + j] = best;
    }
    lastRowOf.set(a[i - 1], i);
  }
  return cost(a.length, b.length);
}
