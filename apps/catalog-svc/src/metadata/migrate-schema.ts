import { messageOf, ThetisError } from '@thetis/errors';
import { Migrator } from 'kysely';
import { MIGRATIONS } from './migrations';
import type { MetadataDatabase } from './schema';

/** Brings the tables up to date. `schema` is PostgreSQL's name for where they are. */
export async function migrateSchema(db: MetadataDatabase, schema?: string): Promise<void> {
  const provider = { getMigrations: () => Promise.resolve(MIGRATIONS) };
  const { error } = await new Migrator({ db, provider, migrationTableSchema: schema }).migrateToLatest();
  if (error === undefined) return;
  if (error instanceof ThetisError) throw error;
  const [, unknown] = /previously executed migration (\S+) is missing/.exec(messageOf(error)) ?? [];
  if (unknown !== undefined) throw new Error(`a newer Thetis has changed it (migration ${unknown}); run that version`);
  throw new Error(`a migration failed: ${messageOf(error)}`, { cause: error });
}
