import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { exclusively } from '@thetis/testbed';
import { type Table, TABLES } from './schema';

export interface TpchQuery {
  readonly number: number;
  readonly sql: string;
  /** The reference answer: a line of names, then a line a row, with `|` between cells. */
  readonly answer: string;
}

/**
 * Data, queries and answers all come from this release of DuckDB's `tpch` extension. Its answers hold only for its own
 * data: other generators write different addresses and comments.
 */
export const DATA_VERSION = '1.5.5';
export const SEPARATOR = '|';

const CACHE = join(process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'thetis');
const VENV = join(CACHE, 'venv');
const DATA = join(CACHE, `tpch-sf1-${DATA_VERSION}`);
const PACKAGES = ['duckdb', 'duckdb-extensions', 'duckdb-extension-tpch'].map((name) => `${name}==${DATA_VERSION}`);

/** The extension is built for Python's DuckDB, which is another release than Node's. */
const RUN_SQL = `import sys, duckdb, duckdb_extensions
connection = duckdb.connect(config={"extension_directory": sys.argv[1]})
duckdb_extensions.import_extension("tpch", con=connection)
connection.execute(sys.argv[2])`;

const GENERATE = [
  'SET enable_progress_bar = false',
  'LOAD tpch',
  'CALL dbgen(sf = 1)',
  ...TABLES.map(
    ({ name, key }) =>
      `COPY (FROM ${name} ORDER BY ${key}) TO '${name}.csv' (DELIMITER '${SEPARATOR}', HEADER false, QUOTE '')`,
  ),
  `COPY (SELECT query_nr AS number, query AS sql, answer FROM tpch_queries() JOIN tpch_answers() USING (query_nr)
         WHERE scale_factor = 1 ORDER BY number) TO 'queries.json' (ARRAY)`,
].join(';\n');

/** Generates scale 1 unless the cache has it, and gives the 22 queries. */
export async function prepareTpch(): Promise<TpchQuery[]> {
  await exclusively(CACHE, async () => {
    if (!existsSync(DATA)) await generate();
  });
  return JSON.parse(readFileSync(join(DATA, 'queries.json'), 'utf8')) as TpchQuery[];
}

/** The table's rows in key order, without a header or quotes. It exists after `prepareTpch`. */
export function dataFile({ name }: Table): string {
  return join(DATA, `${name}.csv`);
}

async function generate(): Promise<void> {
  console.error(`Generating TPC-H at scale 1 (1 GB) in ${DATA}`);
  const draft = `${DATA}.draft`;
  rmSync(draft, { recursive: true, force: true });
  mkdirSync(draft, { recursive: true });
  const python = join(VENV, 'bin', 'python');
  await run('python3', ['-m', 'venv', VENV], draft);
  await run(python, ['-m', 'pip', 'install', '--quiet', '--disable-pip-version-check', ...PACKAGES], draft);
  await run(python, ['-c', RUN_SQL, join(VENV, 'duckdb-extensions'), GENERATE], draft);
  renameSync(draft, DATA);
}

async function run(program: string, args: readonly string[], cwd: string): Promise<void> {
  const child = spawn(program, args, { cwd, stdio: ['ignore', 'inherit', 'inherit'] });
  await once(child, 'close');
  if (child.exitCode !== 0) throw new Error(`Generating TPC-H failed in ${program}; it needs Python 3 with venv`);
}
