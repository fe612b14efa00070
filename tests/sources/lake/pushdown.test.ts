import fc from 'fast-check';
import { escape } from 'mysql2';
import { beforeAll, expect, test } from 'vitest';
import type { Client } from '../../support/thetis-server';
import { COLUMNS, filter, ROWS } from '../awkward-filters';
import { propertySettings, unordered } from '../three-copies';
import { besideSpark, type CatalogName, HIVE, WIDE } from './beside-spark';

const lake = besideSpark();
const WORD = COLUMNS.findIndex(([name]) => name === 'word') + 1;

/** Hive has no partition of empty text, and its ORC no days between the two calendars. */
const LAKE_ROWS = ROWS.map((row) =>
  row.map((cell, at) => (at === WORD && cell === '' ? null : (cell?.replace('1582-10-10', '1582-10-04') ?? null))),
);

const sparkType = (type: string) => type.replace('DATETIME(6)', 'TIMESTAMP').replace(/VARCHAR.*/, 'STRING');
const NAMES = ['id', ...COLUMNS.map(([name]) => name)].join(', ');
const CASTS = COLUMNS.map(([name, , , type]) => `CAST(${name} AS ${sparkType(type)}) AS ${name}`).join(', ');
const SOURCE = `SELECT int(id) AS id, ${CASTS} FROM VALUES ${escape(LAKE_ROWS)} v(${NAMES})`;

/** Files of a few rows each, so that their bounds and statistics rule many out. */
const LAYOUTS: [CatalogName, string][] = [
  [HIVE, 'USING parquet PARTITIONED BY (on_day)'],
  ['rest', 'PARTITIONED BY (truncate(1, bytes), bucket(2, big))'],
];
if (WIDE) {
  LAYOUTS.push(
    [HIVE, 'USING orc PARTITIONED BY (on_day, flag)'],
    [HIVE, 'USING parquet PARTITIONED BY (word, flag)'],
    [HIVE, 'USING parquet PARTITIONED BY (exact, small, on_day)'],
    [HIVE, 'USING parquet PARTITIONED BY (at_time, big)'],
    [HIVE, 'USING delta PARTITIONED BY (word, on_day)'],
    ['rest', 'PARTITIONED BY (months(at_time), truncate(9, exact), years(on_day))'],
    ['rest', 'PARTITIONED BY (bucket(3, word), bucket(2, exact), bucket(2, at_time), bucket(2, on_day))'],
    [
      'rest',
      "PARTITIONED BY (hours(at_time), truncate(7, small), flag) TBLPROPERTIES ('write.format.default' = 'orc')",
    ],
    ['rest', "PARTITIONED BY (padded, single) TBLPROPERTIES ('write.metadata.metrics.default' = 'truncate(1)')"],
  );
}

let pushing: Client;
let plain: Client;

beforeAll(async () => {
  [pushing, plain] = [await lake.connect(), await lake.connect()];
  await plain.rows('SET enable_pushdown = false');
  await pushing.rows('CREATE DATABASE awkward');
  await pushing.rows(`CREATE TABLE awkward.t (id INT, ${COLUMNS.map(([name, , , type]) => `${name} ${type}`)})`);
  await pushing.rows(`INSERT INTO awkward.t VALUES ${escape(LAKE_ROWS)}`);
});

async function filesOf(query: string) {
  const plan = (await pushing.rows(`EXPLAIN ${query}`)).join('\n');
  return Number(/inputSplitNum=(\d+)/.exec(plan)![1]);
}

test.each(LAYOUTS)(
  'keeps the same rows of %s %s with pushdown on, with it off, and in an internal copy',
  async (catalog, layout) => {
    const table = await lake.newTable(catalog, 'hdfs');
    await table.spark([`CREATE TABLE $t ${layout} LOCATION '$dir' AS ${SOURCE}`]);
    const everything = (from: string) => pushing.rows(`SELECT ${NAMES} FROM ${from} ORDER BY id`);
    expect(await everything(table.name)).toEqual(await everything('awkward.t'));

    const allFiles = await filesOf(`SELECT id FROM ${table.name}`);
    const settings = propertySettings(WIDE ? 400 : 60);
    let pruned = 0;
    const agrees = async (condition: string) => {
      const query = (from: string) => `SELECT id FROM ${from} WHERE ${condition}`;
      const internal = unordered(await plain.rows(query('awkward.t')));
      expect(unordered(await pushing.rows(query(table.name)))).toEqual(internal);
      expect(unordered(await plain.rows(query(table.name)))).toEqual(internal);
      expect(await pushing.rows(`${query(table.name)} LIMIT 3`)).toHaveLength(Math.min(3, internal.length));
      if ((await filesOf(query(table.name))) < allFiles) pruned++;
    };
    await fc.assert(fc.asyncProperty(filter, agrees), settings);
    // The comparison proves nothing for a filter that spared no file.
    expect(pruned).toBeGreaterThan(settings.numRuns / 10);
  },
  3_600_000,
);
