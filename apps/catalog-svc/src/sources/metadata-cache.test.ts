import { afterEach, expect, test, vi } from 'vitest';
import { MetadataCache } from './metadata-cache';

const { signal } = new AbortController();
const loads = (value: string | undefined) => async () => value;
const newCache = (capacity = 10) => new MetadataCache<string | undefined>(1000, capacity);

function slowLoad() {
  let finish!: (value: string) => void;
  const value = new Promise<string>((resolve) => (finish = resolve));
  const signals: AbortSignal[] = [];
  return { finish, signals, load: (shared: AbortSignal) => (signals.push(shared), value) };
}

afterEach(() => void vi.useRealTimers());

test('keeps a value until it expires', async () => {
  vi.useFakeTimers();
  const cache = newCache();
  await cache.get(['a'], signal, loads('old'));
  vi.advanceTimersByTime(999);
  expect(await cache.get(['a'], signal, loads('new'))).toBe('old');
  vi.advanceTimersByTime(1);
  expect(await cache.get(['a'], signal, loads('new'))).toBe('new');
});

test('drops the value used longest ago', async () => {
  const cache = newCache(2);
  for (const key of ['a', 'b', 'a', 'c']) await cache.get([key], signal, loads('old'));
  expect(await cache.get(['a'], signal, loads('new'))).toBe('old');
  expect(await cache.get(['b'], signal, loads('new'))).toBe('new');
});

test('keeps neither a failure nor an absence', async () => {
  const cache = newCache();
  await expect(cache.get(['a'], signal, () => Promise.reject(new Error('down')))).rejects.toThrow('down');
  expect(await cache.get(['a'], signal, loads(undefined))).toBeUndefined();
  expect(await cache.get(['a'], signal, loads('there'))).toBe('there');
});

test('a caller that leaves does not fail the others', async () => {
  const [cache, slow, leaver] = [newCache(), slowLoad(), new AbortController()];
  const first = cache.get(['a'], leaver.signal, slow.load);
  const second = cache.get(['a'], signal, loads('its own'));
  leaver.abort(new Error('killed'));
  await expect(first).rejects.toThrow('killed');
  expect(slow.signals[0]?.aborted).toBe(false);
  slow.finish('shared');
  expect(await second).toBe('shared');
});

test('the last caller to leave stops the load', async () => {
  const [cache, slow, leaver] = [newCache(), slowLoad(), new AbortController()];
  const only = cache.get(['a'], leaver.signal, slow.load);
  leaver.abort(new Error('killed'));
  await expect(only).rejects.toThrow('killed');
  expect(slow.signals[0]?.aborted).toBe(true);
  expect(await cache.get(['a'], signal, loads('afresh'))).toBe('afresh');
});

test('forgetting beats a load under way', async () => {
  const [cache, slow] = [newCache(), slowLoad()];
  const before = cache.get(['db', 't'], signal, slow.load);
  await cache.get(['db2', 't'], signal, loads('untouched'));
  cache.forget(['db']);
  expect(await cache.get(['db', 't'], signal, loads('new'))).toBe('new');
  slow.finish('stale');
  expect(await before).toBe('stale');
  expect(await cache.get(['db', 't'], signal, loads('newer'))).toBe('new');
  expect(await cache.get(['db2', 't'], signal, loads('reloaded'))).toBe('untouched');
});
