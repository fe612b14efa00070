import { gzipSync } from 'node:zlib';
import { hasCode, ThetisError } from '@thetis/errors';
import type { Storage } from '@thetis/storage';
import { readManifest } from '../manifests/manifest-entries';
import { readManifestList } from '../manifests/manifest-list';
import { formatTableMetadata } from '../metadata/metadata-file';
import type { LoadedTable, TableMetadata } from '../metadata/table-metadata';

const DELETES_AT_ONCE = 8;

export const isFolderName = (name: string): boolean => !/^\.{0,2}$|[/\0]/.test(name);

export function folderIn(parent: string, name: string): string {
  if (!isFolderName(name)) throw new ThetisError('invalid-argument', `'${name}' cannot be the name of a folder`);
  return `${parent.replace(/\/+$/, '')}/${name}`;
}

/** Writers tell a compressed file by its name. */
export function metadataFileOf(metadata: TableMetadata): { readonly suffix: string; readonly bytes: Buffer } {
  const text = formatTableMetadata(metadata);
  return metadata.properties['write.metadata.compression-codec']?.toLowerCase() === 'gzip'
    ? { suffix: '.gz.metadata.json', bytes: gzipSync(text) }
    : { suffix: '.metadata.json', bytes: Buffer.from(text) };
}

/** Without `gc.enabled`, its data files may be those of another table too. */
export const ownsItsData = ({ properties }: TableMetadata): boolean =>
  (properties['gc.enabled'] ?? 'true').toLowerCase() === 'true';

function noneIfGone(error: unknown): never[] {
  if (hasCode(error, 'table-changed')) return [];
  throw error;
}

/** Removes the files that a dropped table's metadata names, and no others: tables may share a folder. */
export async function purgeTable(
  storage: Storage,
  { metadata, metadataLocation }: LoadedTable,
  signal: AbortSignal,
): Promise<void> {
  const [content, manifests, others] = [new Set<string>(), new Set<string>(), new Set<string>()];
  for (const snapshot of metadata.snapshots) {
    for (const manifest of await readManifestList(storage, snapshot, signal).catch(noneIfGone)) {
      if (manifests.has(manifest.path)) continue;
      manifests.add(manifest.path);
      const entries = ownsItsData(metadata)
        ? await readManifest(storage, metadata, manifest, signal).catch(noneIfGone)
        : [];
      for (const { file } of entries) content.add(file.path);
    }
    if (snapshot['manifest-list'] !== undefined) others.add(snapshot['manifest-list']);
  }
  for (const entry of metadata['metadata-log']) others.add(entry['metadata-file']);
  const statistics = [...(metadata.statistics ?? []), ...(metadata['partition-statistics'] ?? [])].flatMap(
    (file) => file['statistics-path'] ?? [],
  );
  const locations = [...content, ...manifests, ...statistics, ...others, metadataLocation].values();
  const lane = async (): Promise<void> => {
    for (const location of locations) await storage.delete(location, signal);
  };
  await Promise.all(Array.from({ length: DELETES_AT_ONCE }, lane));
}
