import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { databaseLocks, tableLocks } from './locks';
import { WriteQueue } from './write-queue';

const { signal } = new AbortController();

const locksOf = ({ database, table }: { database: number; table?: number }) =>
  table === undefined ? databaseLocks([database]) : tableLocks([{ id: database * 10 + table, databaseId: database }]);

describe('WriteQueue', () => {
  it('never starts a writer before an earlier one of its table or database has ended', async () => {
    const writer = fc.record({
      database: fc.constantFrom(1, 2),
      table: fc.constantFrom(1, 2, undefined),
      turns: fc.nat(4),
      aborted: fc.boolean(),
    });
    await fc.assert(
      fc.asyncProperty(fc.array(writer), async (writers) => {
        const queue = new WriteQueue();
        const events: string[] = [];
        await Promise.allSettled(
          writers.map((scope, index) => {
            const controller = new AbortController();
            if (scope.aborted) setImmediate(() => controller.abort());
            return queue.run(locksOf(scope), controller.signal, async () => {
              events.push(`start ${index}`);
              for (let turn = 0; turn < scope.turns; turn++) await new Promise(setImmediate);
              events.push(`end ${index}`);
            });
          }),
        );
        writers.forEach((later, index) => {
          const start = events.indexOf(`start ${index}`);
          expect(start >= 0 || later.aborted).toBe(true);
          writers.slice(0, start < 0 ? 0 : index).forEach((earlier, before) => {
            const apart =
              earlier.database !== later.database || (earlier.table && later.table && earlier.table !== later.table);
            if (!apart) expect(events.indexOf(`end ${before}`)).toBeLessThan(start);
          });
        });
      }),
      { seed: 13 },
    );
  });

  it('lets a writer of another table pass', async () => {
    const queue = new WriteQueue();
    const passed = queue.run(locksOf({ database: 1, table: 1 }), signal, () =>
      queue.run(locksOf({ database: 1, table: 2 }), signal, async () => 'passed'),
    );
    expect(await passed).toBe('passed');
  });
});
