import { mkdir } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { messageOf, ThetisError } from '@thetis/errors';
import { type Lifecycle, LOCAL_METADATA_FILE, type Logger, type Settings } from '@thetis/service-kit';
import { Kysely, SqliteDialect } from 'kysely';
import Database from 'libsql';
import { migrateSchema } from './migrate-schema';
import type { MetadataDatabase } from './schema';

export const METADATA = Symbol('Metadata');

export interface Metadata {
  /** While PostgreSQL is out of reach, a query throws `unavailable`. */
  readonly database: MetadataDatabase;
  /** Runs the work now or, if the database has not answered yet, once it does; then it is not waited for. */
  onceOpen(work: () => Promise<void>): Promise<void>;
}

export async function openMetadata(settings: Settings, lifecycle: Lifecycle, log: Logger): Promise<Metadata> {
  if (settings.metadataUrl === undefined) {
    const database = await openLocalDatabase(settings.dataDir);
    lifecycle.onClose(() => database.destroy());
    return { database, onceOpen: (work) => work() };
  }
  const { PostgresLink } = await import('./postgres/postgres-link');
  const link = new PostgresLink(settings.metadataUrl, log, (error) => lifecycle.fail(error));
  lifecycle.onClose(() => link.close());
  lifecycle.addHealthCheck('metadata', () => link.check());
  await link.start();
  return link;
}

/** Opens the embedded database and brings its schema up to date. A commit is on disk before it returns. */
export async function openLocalDatabase(dataDir: string): Promise<MetadataDatabase> {
  const path = join(dataDir, LOCAL_METADATA_FILE);
  try {
    await mkdir(dirname(path), { recursive: true, mode: 0o700 });
    const sqlite = new Database(path);
    sqlite.exec('PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA fullfsync = ON');
    const database: MetadataDatabase = new Kysely({ dialect: new SqliteDialect({ database: sqlite }) });
    await migrateSchema(database);
    return database;
  } catch (error) {
    throw new ThetisError('startup', `Cannot open the metadata in ${path}: ${messageOf(error)}`, { cause: error });
  }
}
