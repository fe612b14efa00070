import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { dataFolder, generatedData } from '@thetis/testbed';
import { type Table, TABLES } from './schema';

export interface TpchQuery {
  readonly number: number;
  readonly sql: string;
  /** The reference answer: a line of names, then a line a row, with `|` between cells. */
  readonly answer: string;
}

export const SEPARATOR = '|';

/** The answers hold only for this generator's data: others write different addresses and comments. */
const GENERATE = [
  'CALL dbgen(sf = 1)',
  ...TABLES.map(
    ({ name, key }) =>
      `COPY (FROM ${name} ORDER BY ${key}) TO '${name}.csv' (DELIMITER '${SEPARATOR}', HEADER false, QUOTE '')`,
  ),
  `COPY (SELECT query_nr AS number, query AS sql, answer FROM tpch_queries() JOIN tpch_answers() USING (query_nr)
         WHERE scale_factor = 1 ORDER BY number) TO 'queries.json' (ARRAY)`,
];

/** Generates scale 1 (1 GB) unless the cache has it, and gives the 22 queries. */
export async function prepareTpch(): Promise<TpchQuery[]> {
  return JSON.parse(readFileSync(join(await generatedData('tpch', GENERATE), 'queries.json'), 'utf8')) as TpchQuery[];
}

/** The table's rows in key order, without a header or quotes. It exists after `prepareTpch`. */
export function dataFile({ name }: Table): string {
  return join(dataFolder('tpch'), `${name}.csv`);
}
