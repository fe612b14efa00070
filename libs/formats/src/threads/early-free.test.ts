import { expect, test } from 'vitest';
import { freeEarly, handOver } from './early-free';

test('only bytes that were handed over are freed early', () => {
  const [kept, given] = [new Uint8Array(8), handOver(new Uint8Array(8))];
  for (const bytes of [kept, given, given]) freeEarly(bytes);
  expect([kept.length, given.length]).toEqual([8, 0]);
});
