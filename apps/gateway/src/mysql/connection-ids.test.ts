import { expect, test } from 'vitest';
import { ConnectionIds } from './connection-ids';

test('two gateways give no id twice, in bursts that outlast a block and after a failed reservation', async () => {
  let counter = 1;
  let down = true;
  const registry = {
    reserveConnectionIds({ count }: { count: number }) {
      if (down) return Promise.reject(new Error('down'));
      counter += count;
      return Promise.resolve({ first: counter - count });
    },
  };
  const gateways = [new ConnectionIds(registry), new ConnectionIds(registry)];
  await expect(gateways[0]!.next()).rejects.toThrow('down');
  down = false;
  const ids = await Promise.all(Array.from({ length: 5000 }, (_, at) => gateways[at % 2]!.next()));
  expect(new Set(ids).size).toBe(5000);
  expect(Math.max(...ids)).toBeLessThan(counter);
});
