import fc from 'fast-check';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { propertySettings, unordered } from '../sources/three-copies';
import { type Client, startThetis, type ThetisServer } from '../support/thetis-server';
import { addRollup, CHANGES, createTable } from './table-model-changes';
import { type Action, Dice, type Step } from './table-model-dice';
import { aggregateQuery, allRows, type Query } from './table-model-queries';
import { type Aggregation, ModelTable } from './table-model-table';
import { insert, WRITES } from './table-model-writes';

const ACTIONS_A_RUN = 36;
const SETTINGS = { ...propertySettings(1), unbiased: true, endOnFailure: true };

let server: ThetisServer;
let writer: Client;
let rewriting: Client;
let plain: Client;

beforeAll(async () => {
  server = await startThetis();
  [rewriting, plain] = [await server.connect(), await server.connect()];
  await rewriting.rows('SET enable_materialized_view_rewrite = true');
  await plain.rows('SET enable_materialized_view_rewrite = false');
});
afterAll(() => server.stop());

/** Resolves to the reason, if the step is refused. */
async function refusalOf({ sql, load }: Step) {
  if (sql) {
    return writer.rows(sql).then(
      () => undefined,
      (error: Error) => error.message,
    );
  }
  const reply = await server.streamLoad('model', 't', load!);
  return reply.Status === 'Success' ? undefined : reply.Message;
}

async function compare(client: Client, { sql, rows }: Query) {
  const label = `${sql}, with rollups ${client === rewriting ? 'on' : 'off'}`;
  const found = await client.rows(sql).catch((error: Error) => [error.message]);
  expect(unordered(found), label).toEqual(unordered(rows));
}

const usesRollup = async (client: Client, { sql }: Query) =>
  /summary_\d+/.test((await client.rows(`EXPLAIN ${sql}`)).join('\n'));

/** Resolves to the number of queries that a rollup answered. */
async function play(table: ModelTable, dice: Dice, script: string[]) {
  let chosen = 0;
  const opening: Action[] = table.model === 'UNIQUE' ? [insert] : [insert, addRollup];
  for (let played = 0; played < ACTIONS_A_RUN;) {
    const steps = (opening.shift() ?? dice.pick(dice.oneIn(3) ? CHANGES : WRITES))(table, dice);
    if (steps.length === 0) continue;
    played++;
    for (const step of steps) {
      if (step.sql === 'COMMIT') await compare(plain, allRows(table));
      const refusal = await refusalOf(step);
      script.push(`${step.sql ?? `-- load ${JSON.stringify(step.load)}`};${refusal ? ` -- ${refusal}` : ''}`);
      expect(refusal ?? '').not.toMatch(/internal error|(Binder|Parser|Catalog|Conversion) Error/i);
      if (step.outcome === 'fails') expect(refusal, 'the last step must be refused').toBeDefined();
      if (!step.outcome) expect(refusal, 'the last step must succeed').toBeUndefined();
      if (!refusal) step.apply?.();
    }

    const query = aggregateQuery(table, dice);
    await Promise.all([compare(rewriting, query), compare(plain, allRows(table)).then(() => compare(plain, query))]);
    if (table.rollups.length > 0 && (await usesRollup(rewriting, query))) {
      chosen++;
      expect(await usesRollup(plain, query), query.sql).toBe(false);
    }
  }
  return chosen;
}

const SHAPES: { title: string; model: ModelTable['model']; aggregations?: Aggregation[]; sequenced?: boolean }[] = [
  { title: 'a Duplicate table', model: 'DUPLICATE' },
  { title: 'a Unique table', model: 'UNIQUE' },
  { title: 'a Unique table with a sequence column', model: 'UNIQUE', sequenced: true },
  {
    title: 'an Aggregate table that replaces',
    model: 'AGGREGATE',
    aggregations: ['SUM', 'MIN', 'MAX', 'REPLACE', 'REPLACE_IF_NOT_NULL'],
  },
  {
    title: 'an Aggregate table with a bitmap',
    model: 'AGGREGATE',
    aggregations: ['SUM', 'MIN', 'MAX', 'BITMAP_UNION'],
  },
];

test.for(SHAPES)(
  '$title agrees with its model through random writes and schema changes',
  { timeout: 120_000 * SETTINGS.numRuns },
  async (shape) => {
    let chosen = 0;
    for (const [index, layout] of (['unpartitioned', 'RANGE', 'LIST'] as const).entries()) {
      const property = fc.asyncProperty(fc.gen(), async (generate) => {
        const [table, dice] = [new ModelTable(shape.model, layout), new Dice(generate)];
        const script = [`${createTable(table, dice, shape.aggregations, shape.sequenced)};`];
        writer = await server.connect();
        try {
          await writer.rows('DROP DATABASE IF EXISTS model FORCE');
          await writer.rows('CREATE DATABASE model');
          for (const client of [writer, rewriting, plain]) await client.rows('USE model');
          await writer.rows(script[0]!);
          chosen += await play(table, dice, script);
        } catch (error) {
          (error as Error).message += `\nafter:\n${script.join('\n')}\n`;
          throw error;
        } finally {
          await writer.end();
        }
      });
      // The script says more than fast-check's list of the numbers that it drew.
      const seed = SETTINGS.seed + SHAPES.indexOf(shape) * 3 + index;
      const { failed, errorInstance } = await fc.check(property, { ...SETTINGS, seed });
      if (failed) throw errorInstance;
    }
    // A rollup of a Unique table has all of its keys, so it merges nothing.
    if (shape.model !== 'UNIQUE') expect(chosen).toBeGreaterThan(0);
  },
);
