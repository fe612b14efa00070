import { ThetisError } from '@thetis/errors';
import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { discardStaged } from './discard';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

function storeDownFor(ms: number) {
  const backAt = Date.now() + ms;
  const staged = new Set(['mine', 'other']);
  const rollback = async ({ transaction }: { transaction: string }) => {
    if (Date.now() < backAt) throw new ThetisError('unavailable', 'The mix worker is out of reach');
    staged.delete(transaction);
  };
  return { staged, rollback };
}

it('frees the staged rows once the store is back, and does not wait for that', async () => {
  const store = storeDownFor(60_000);
  await discardStaged(store, 'mine');
  expect([...store.staged]).toEqual(['mine', 'other']);
  await vi.runAllTimersAsync();
  expect([...store.staged]).toEqual(['other']);
});

it('gives up on a store that stays away', async () => {
  await discardStaged(storeDownFor(Infinity), 'mine');
  await vi.advanceTimersByTimeAsync(2 * 3_600_000);
  expect(vi.getTimerCount()).toBe(0);
});
