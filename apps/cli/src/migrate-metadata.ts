import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { loadMetadataMover, secretPath } from '@thetis/catalog-svc';
import { messageOf, ThetisError } from '@thetis/errors';
import { claimDataDirectory, LOCAL_METADATA_FILE, NODE_FILE, type Settings } from '@thetis/service-kit';

/** Moves an embedded installation's metadata to PostgreSQL, and resolves to the exit code. */
export async function migrateMetadata(settings: Settings): Promise<number> {
  const { dataDir, metadataUrl, secretKey } = settings;
  if (metadataUrl === undefined) throw new ThetisError('startup', 'migrate-metadata needs --metadata-url');
  const failure = (cause: string): ThetisError =>
    new ThetisError('startup', `Cannot move the metadata of ${dataDir}: ${cause}`);
  // Claiming a directory would create it.
  if (![LOCAL_METADATA_FILE, NODE_FILE].some((name) => existsSync(join(dataDir, name)))) {
    throw failure('it is not the data directory of an installation; check --data-dir');
  }

  const { moveMetadata } = await loadMetadataMover();
  const unlock = await claimDataDirectory(dataDir);
  const counts = await moveMetadata(settings, metadataUrl)
    .catch((error: unknown) => Promise.reject(failure(messageOf(error))))
    .finally(unlock);

  for (const [table, count] of counts ?? []) console.log(`${String(count).padStart(8)}  ${table}`);
  console.log(counts ? 'These rows were copied to PostgreSQL, and verified.' : 'The metadata had been moved already.');
  const key = secretKey === undefined ? `the text of ${secretPath(dataDir)} as its` : 'the same';
  console.log(`Start catalog-svc with this --metadata-url, and ${key} THETIS_SECRET_KEY.`);
  console.log(`Start the mix worker with --data-dir ${dataDir}.`);
  return 0;
}
