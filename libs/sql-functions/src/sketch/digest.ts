// A t-digest (Dunning and Ertl, arXiv:1902.04023) stands for many values by a few means, each with a weight.
// The engine holds these in one list, in which each mean is followed by its weight.

export interface Centroid {
  readonly mean: number;
  readonly weight: number;
}

export const totalWeight = (centroids: readonly Centroid[]): number =>
  centroids.reduce((sum, { weight }) => sum + weight, 0);

/** In the order of their means. */
export function centroidsOf(pairs: readonly number[]): Centroid[] {
  return Array.from({ length: pairs.length / 2 }, (_, index) => ({
    mean: pairs[2 * index] ?? NaN,
    weight: pairs[2 * index + 1] ?? NaN,
  })).sort((a, b) => a.mean - b.mean);
}

export const pairsOf = (centroids: readonly Centroid[]): number[] =>
  centroids.flatMap(({ mean, weight }) => [mean, weight]);

/** The value that lies a share of the way from one to another. */
export function between(from: number, to: number, share: number): number {
  if (from === to || share === 0) return from;
  return share === 1 ? to : from * (1 - share) + to * share;
}

/** Each mean stands in the middle of its weight, and a line joins it to the next. */
export function centroidQuantile(pairs: readonly number[], fraction: number): number {
  const centroids = centroidsOf(pairs);
  const wanted = fraction * totalWeight(centroids);
  let previous: { mean: number; middle: number } | undefined;
  let before = 0;
  for (const { mean, weight } of centroids) {
    const middle = before + weight / 2;
    if (wanted <= middle) {
      return previous ? between(previous.mean, mean, (wanted - previous.middle) / (middle - previous.middle)) : mean;
    }
    previous = { mean, middle };
    before += weight;
  }
  return previous?.mean ?? NaN;
}

/** Merges neighbours into about `compression` centroids, smaller towards the ends. Each end keeps its own. */
export function compress(centroids: readonly Centroid[], compression: number): Centroid[] {
  const total = totalWeight(centroids);
  const merged: Centroid[] = [];
  let [before, openSlot] = [0, NaN];
  for (const [index, centroid] of centroids.entries()) {
    const { mean, weight } = centroid;
    const place = Math.asin((2 * before + weight) / total - 1) / Math.PI + 0.5;
    const isEnd = index === 0 || index === centroids.length - 1;
    // An infinity merges only with its like.
    const slot = isEnd ? NaN : Number.isFinite(mean) ? Math.floor(place * compression) : mean;
    const open = slot === openSlot ? merged.pop() : undefined;
    const sum = weight + (open?.weight ?? 0);
    merged.push(open ? { mean: between(open.mean, mean, weight / sum), weight: sum } : centroid);
    [before, openSlot] = [before + weight, slot];
  }
  return merged;
}
