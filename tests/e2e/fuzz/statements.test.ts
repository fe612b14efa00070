import { setTimeout as sleep } from 'node:timers/promises';
import { parseStatement } from '@thetis/sql-parser';
import { expect, test } from 'vitest';
import { startThetis } from '../../support/thetis-server';
import { CAMPAIGN, type Chance, fuzz } from './campaign';
import { mutator, STATEMENTS } from './mutate-sql';
import { TABLES, unlessHung, watchLog } from './server-faults';

const INTERNAL_ERROR = 1815;

function parses(sql: string) {
  try {
    return Boolean(parseStatement(sql));
  } catch {
    return false;
  }
}

/** Sends what `next` makes, and reports each internal error by its line in the log. */
async function faultsOf(name: string, quickRounds: number, start: (names: string[]) => (chance: Chance) => string) {
  const server = await startThetis({ args: ['--memory-limit', '2GB'] });
  const logged = watchLog(server);
  const client = await server.connect({ flags: ['-LOCAL_FILES'] });
  for (const statement of [...TABLES, 'SET query_timeout = 2, insert_timeout = 2']) await client.rows(statement);
  const next = start((await client.rows('SHOW BUILTIN FUNCTIONS')).map(([each]) => each!));
  return fuzz(name, quickRounds, async (chance) => {
    const input = next(chance);
    const failure = await unlessHung(
      client.rows(input).then(
        () => undefined,
        (error: unknown) => error as { errno?: number; fatal?: boolean },
      ),
      input,
    );
    if (failure?.fatal) throw new Error(`The connection ended at: ${input}\n${server.output().slice(-2000)}`);
    if (failure?.errno !== INTERNAL_ERROR) return undefined;
    await sleep(50);
    return { what: logged() ?? 'An internal error', input };
  });
}

test('no statement that parses meets an internal error', CAMPAIGN, async () => {
  const mutate = mutator(STATEMENTS, 50);
  const faults = await faultsOf('statements', 600, () => (chance) => {
    for (;;) {
      const sql = mutate(chance);
      // The tables that the other statements read must stay.
      if (parses(sql) && !/^DROP.* [tud]\b|^ALTER TABLE t\b/.test(sql)) return sql;
    }
  });
  expect(faults).toEqual([]);
});

const ARGUMENTS = [
  ...'k n d f s day at a m r j v ip k n s s NULL TRUE 0 1 -1 2 0.5 2147483647'.split(' '),
  ...["''", "'a'", "'day'", "'$.a'", "'%Y'", "'('", "'2024-01-31'", "['a', NULL]", '[[1], NULL]', '[0.5]', '[]'],
  ...[
    'to_bitmap(k)',
    'hll_hash(s)',
    "unhex('FF')",
    'CAST(n AS LARGEINT)',
    "CAST('NaN' AS DOUBLE)",
    'timediff(at, day)',
  ],
  '(SELECT max(v) FROM u)',
];

test('no call of a function meets an internal error', CAMPAIGN, async () => {
  const faults = await faultsOf('functions', 1200, (names) => (chance) => {
    const name = chance.pick(names.filter((each) => each !== 'sleep'));
    const args = Array.from({ length: chance.pick([0, 1, 1, 1, 2, 2, 2, 3, 3, 4]) }, () => chance.pick(ARGUMENTS));
    const lambda = name.startsWith('array') && chance.oneIn(3) ? ['x -> x IS NULL'] : [];
    const call = `${name}(${chance.oneIn(30) ? 'DISTINCT ' : ''}${[...lambda, ...args].join(', ')})`;
    if (name.includes('explode')) return `SELECT count(*) FROM t LATERAL VIEW ${call} x AS e`;
    return `SELECT ${call}${chance.oneIn(8) ? ' OVER (ORDER BY k)' : ''} FROM t`;
  });
  expect(faults).toEqual([]);
});
