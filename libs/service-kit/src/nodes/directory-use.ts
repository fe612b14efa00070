import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { WorkerRole } from '@thetis/contracts';
import { ThetisError } from '@thetis/errors';
import { LOCAL_METADATA_FILE, NODE_FILE, type NodeFile, STORE_FILE } from './node-file';

/** What a process means to do with its data directory. */
export interface DirectoryUse {
  readonly dataDir: string;
  readonly role: WorkerRole | undefined;
  /** It keeps the metadata there. */
  readonly localMetadata: boolean;
}

/** Refuses a start that would hide the tables or the metadata that exist, or serve empty ones in their place. */
export function checkDirectoryUse(use: DirectoryUse, file: NodeFile): void {
  const problem = problemOf(use, file);
  if (problem !== undefined)
    throw new ThetisError('startup', `Cannot use the data directory ${use.dataDir}: ${problem}`);
}

function problemOf({ dataDir, role, localMetadata }: DirectoryUse, file: NodeFile): string | undefined {
  const has = (name: string): boolean => existsSync(join(dataDir, name));
  const joined = file.installation !== undefined;
  if (file.holdsStore && role !== 'mix') {
    return 'it holds internal tables, so only scan-workers with --role mix may run in it; give this service another';
  }
  if (joined && has(LOCAL_METADATA_FILE)) {
    return 'the move of its metadata was interrupted. Run thetis migrate-metadata again, which finishes it';
  }
  if (localMetadata && joined) {
    return (
      'it belongs to an installation whose metadata is kept elsewhere. ' +
      "Give that installation's --metadata-url, or start the service that the directory is for"
    );
  }
  if (!localMetadata && has(LOCAL_METADATA_FILE)) {
    return 'it holds metadata of its own, which would be ignored. Move that with thetis migrate-metadata first';
  }
  if (joined && file.holdsStore && !has(STORE_FILE)) {
    return (
      `its ${STORE_FILE}, which holds the internal tables, is gone. Restore it; ` +
      `or, to start with no tables, run ALTER SYSTEM DROPP BACKEND for this worker and delete ${NODE_FILE}`
    );
  }
  return undefined;
}
