import { mkdir, rm } from 'node:fs/promises';
import { dirname, sep } from 'node:path';
import duckdb from '@duckdb/node-bindings';
import { messageOf, ThetisError } from '@thetis/errors';
import { DUCKDB } from '@thetis/sql-writer';
import { registerCallbacks } from './callbacks';

export interface EngineOptions {
  /** Without one, the engine keeps nothing. */
  readonly databaseFile?: string;
  /** Where operators spill. It is emptied on opening. */
  readonly spillDirectory: string;
  /** The only other places that SQL may read. */
  readonly spoolDirectory: string;
  readonly cacheDirectory?: string;
  /** By default, four fifths of the machine's memory. */
  readonly memoryLimitBytes?: number;
}

/** A second database, for tables that all connections see and that need not survive the process. It can spill. */
export const MEMORY_DATABASE = 'in_memory';

const CONFIGURATION: Readonly<Record<string, string>> = {
  autoinstall_known_extensions: 'false',
  autoload_known_extensions: 'false',
  allow_community_extensions: 'false',
  allow_persistent_secrets: 'false',
  // Spool files are read once, and their names never return.
  enable_external_file_cache: 'false',
  // Named, so that a newer DuckDB does not change the file's format unasked.
  storage_compatibility_version: 'v1.5.0',
};

/** Opens the database, and locks it down so that no SQL reaches other files, the network or the configuration. */
export async function openDatabase(options: EngineOptions): Promise<duckdb.Database> {
  const { databaseFile, spillDirectory, spoolDirectory, cacheDirectory, memoryLimitBytes } = options;
  const config = duckdb.create_config();
  for (const [name, value] of Object.entries(CONFIGURATION)) duckdb.set_config(config, name, value);
  duckdb.set_config(config, 'temp_directory', spillDirectory);
  if (memoryLimitBytes !== undefined) duckdb.set_config(config, 'memory_limit', `${memoryLimitBytes}B`);

  if (databaseFile) await mkdir(dirname(databaseFile), { recursive: true });
  const database = await duckdb.open(databaseFile, config).catch((cause: unknown) => {
    throw new ThetisError(
      'startup',
      `Cannot open ${databaseFile ?? 'the engine'}: ${messageOf(cause).replace(/\n.*/s, '')}`,
      {
        cause,
      },
    );
  });
  // Only now is it certain that no other process uses the directory.
  await rm(spillDirectory, { recursive: true, force: true });
  await mkdir(spillDirectory, { recursive: true });

  const readable = [spoolDirectory, cacheDirectory].flatMap((path) => (path ? DUCKDB.string(path + sep) : []));
  const connection = await duckdb.connect(database);
  registerCallbacks(connection);
  await duckdb.query(
    connection,
    `ATTACH ':memory:' AS ${MEMORY_DATABASE};
     SET GLOBAL TimeZone = 'UTC';
     SET GLOBAL Calendar = 'gregorian';
     SET allowed_directories = [${readable.join(', ')}];
     SET enable_external_access = false;
     SET lock_configuration = true`,
  );
  duckdb.disconnect_sync(connection);
  return database;
}
