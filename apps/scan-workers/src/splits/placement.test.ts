import { describe, expect, it } from 'vitest';
import { place } from './placement';

const keyed = (prefix: string, count: number) => Array.from({ length: count }, (_, at) => ({ key: `${prefix}${at}` }));
const loads = (shares: Map<unknown, unknown[]>) => [...shares.values()].map(({ length }) => length);

function readers(splits: { key: string }[], workers: { key: string }[]) {
  return new Map([...place(splits, workers)].flatMap(([worker, share]) => share.map(({ key }) => [key, worker.key])));
}

const shareMoved = (before: Map<string, string>, after: Map<string, string>) =>
  [...after].filter(([key, worker]) => before.get(key) !== worker).length / after.size;

describe('place', () => {
  it('shares a few splits to within one, each to one worker', () => {
    for (let workers = 1; workers <= 8; workers++) {
      for (let count = 0; count < 4 * workers; count++) {
        const splits = keyed(`t${workers}.${count}/`, count);
        const shares = place(splits, keyed('w', workers));
        expect(new Set([...shares.values()].flat())).toEqual(new Set(splits));
        expect(Math.max(...loads(shares)) - Math.min(...loads(shares))).toBeLessThanOrEqual(1);
      }
    }
  });

  it('shares the scans that have one split each', () => {
    const counts = new Map<string, number>();
    for (const split of keyed('table ', 1000)) {
      for (const worker of readers([split], keyed('w', 4)).values()) counts.set(worker, (counts.get(worker) ?? 0) + 1);
    }
    expect(Math.min(...counts.values())).toBeGreaterThan(200);
    expect(counts.size).toBe(4);
  });

  const [files, five] = [keyed('file ', 3000), keyed('w', 5)];

  it('shares many splits to within a tenth', () => {
    for (const load of loads(place(files, five))) expect(Math.abs(load - 600)).toBeLessThan(60);
  });

  it('moves little more than the share of a worker that joins or leaves', () => {
    expect(shareMoved(readers(files, five), readers(files, keyed('w', 6)))).toBeLessThan(1 / 6 + 0.03);
    expect(shareMoved(readers(files, five), readers(files, five.slice(1)))).toBeLessThan(1 / 5 + 0.03);
  });

  it('keeps a split where it was, in any order of the workers and among other splits', () => {
    expect(shareMoved(readers(files, five), readers(files, five.toReversed()))).toBe(0);
    expect(shareMoved(readers(files, five), readers(files.slice(1000), five))).toBeLessThan(0.02);
  });
});
