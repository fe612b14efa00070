import { createHash } from 'node:crypto';
import type { StorageIdentity, StorageSettings } from './storage';
import type { Place } from './storage-spec';

function partsOf(place: Place, { fileRoots }: StorageSettings): [server: unknown, rights: unknown] {
  if (place.kind === 'local') return [fileRoots, undefined];
  if (place.kind === 'hdfs') return [place.access.nameNodes, place.access.user];
  const { endpoint, bucket, keys } = place.access;
  return [[endpoint, bucket], keys];
}

export function identityOf(place: Place, settings: StorageSettings): StorageIdentity {
  const [server, rights] = partsOf(place, settings);
  return {
    endpoint: JSON.stringify([place.kind, server]),
    credentials: createHash('sha256')
      .update(JSON.stringify([rights]))
      .digest('base64url'),
  };
}
