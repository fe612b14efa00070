import { ThetisError } from '@thetis/errors';
import { LARGEST_METADATA_BYTES, readWhole } from '@thetis/lake';
import type { Storage } from '@thetis/storage';

export type FileRole = 'metadata' | 'manifest list' | 'manifest';

export function damaged(role: FileRole, location: string, cause: string): ThetisError {
  return new ThetisError('invalid-data', `The Iceberg ${role} ${location} is damaged: ${cause}`);
}

export function tooLarge(role: FileRole, location: string): ThetisError {
  const message = `The Iceberg ${role} ${location} unpacks to more than ${LARGEST_METADATA_BYTES >> 20} MB`;
  return new ThetisError('limit-exceeded', message);
}

/** A file that is gone was most likely expired after the table was described. */
export async function readWholeFile(
  storage: Storage,
  role: FileRole,
  location: string,
  signal: AbortSignal,
): Promise<Buffer> {
  const bytes = await readWhole(storage, location, signal);
  if (!bytes) throw new ThetisError('table-changed', `The Iceberg ${role} ${location} does not exist`);
  return bytes;
}
