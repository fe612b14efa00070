import { expect, test } from 'vitest';
import { canonicalZone, offsetAt } from './zone';

test('a zone keeps its offsets under more spellings than are remembered', () => {
  for (let bits = 0; bits < 600; bits++) {
    const name = Array.from('europe/berlin', (letter, at) => ((bits >> at) & 1 ? letter.toUpperCase() : letter)).join(
      '',
    );
    expect([offsetAt(name, Date.UTC(2024, 0)), offsetAt(name, Date.UTC(2024, 6))]).toEqual([3600, 7200]);
  }
  expect(canonicalZone('Europe/Nowhere')).toBeUndefined();
});
