import { join } from 'node:path';
import { cached, cacheFolder, runToFill } from './cache';
import { pythonWith } from './python';

/** The release of DuckDB whose extensions give the data, the queries and the answers of TPC-H and TPC-DS. */
export const DATA_VERSION = '1.5.5';

const PACKAGES = ['duckdb', 'duckdb-extensions', 'duckdb-extension-tpch', 'duckdb-extension-tpcds'];

/** The extensions are built for Python's DuckDB, which is another release than Node's. */
const RUN_SQL = `import sys, duckdb, duckdb_extensions
connection = duckdb.connect(config={"extension_directory": "extensions"})
duckdb_extensions.import_extension(sys.argv[1], con=connection)
connection.execute(sys.argv[2])`;

type Extension = 'tpch' | 'tpcds';

const nameOf = (extension: Extension): string => `${extension}-sf1-${DATA_VERSION}`;

/** It exists after `generatedData`. */
export const dataFolder = (extension: Extension): string => cacheFolder(nameOf(extension));

/** The cached folder in which these statements have run, with an extension loaded. */
export function generatedData(extension: Extension, statements: readonly string[]): Promise<string> {
  return cached(nameOf(extension), async (folder) => {
    const bin = await pythonWith(PACKAGES.map((name) => `${name}==${DATA_VERSION}`));
    const sql = ['SET enable_progress_bar = false', `LOAD ${extension}`, ...statements].join(';\n');
    await runToFill(folder, join(bin, 'python'), ['-c', RUN_SQL, extension, sql]);
  });
}
