import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { messageOf, ThetisError } from '@thetis/errors';
import { Kysely, Migrator, SqliteDialect } from 'kysely';
import Database from 'libsql';
import { MIGRATIONS } from './migrations';
import type { MetadataDatabase } from './schema';

/** Opens the embedded database and brings its schema up to date. A commit is on disk before it returns. */
export async function openMetadataDatabase(directory: string): Promise<MetadataDatabase> {
  const path = join(directory, 'metadata.sqlite');
  try {
    await mkdir(directory, { recursive: true, mode: 0o700 });
    const sqlite = new Database(path);
    sqlite.exec('PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA fullfsync = ON');
    const db: MetadataDatabase = new Kysely({ dialect: new SqliteDialect({ database: sqlite }) });
    const { error } = await new Migrator({
      db,
      provider: { getMigrations: () => Promise.resolve(MIGRATIONS) },
    }).migrateToLatest();
    if (error !== undefined) throw new Error(`a migration failed: ${messageOf(error)}`, { cause: error });
    return db;
  } catch (error) {
    throw new ThetisError('startup', `Cannot open the metadata in ${path}: ${messageOf(error)}`, { cause: error });
  }
}
