import { expect, test } from 'vitest';
import { asFraction, mersenneTwister } from './mersenne-twister';

test('the 10,000th number from the default seed is the one that the C++ standard names', () => {
  const next = mersenneTwister(5489n);
  expect(Array.from({ length: 10_000 }, next).at(-1)).toBe(9981545732273789042n);
});

test('a fraction stays below 1', () => {
  expect(asFraction(2n ** 64n - 1n)).toBeLessThan(1);
});
