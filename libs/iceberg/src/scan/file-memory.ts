import { ThetisError } from '@thetis/errors';
import type { Storage } from '@thetis/storage';
import { LRUCache } from 'lru-cache';
import type { ManifestFile } from '../manifests/manifest';
import { mapManifest } from '../manifests/manifest-entries';
import { readManifestList } from '../manifests/manifest-list';
import { findSnapshot, membersOf } from '../metadata/lookups';
import { readTableMetadata } from '../metadata/metadata-file';
import type { Snapshot, TableMetadata } from '../metadata/table-metadata';
import type { Pin } from '../table/pin';
import { type LiveFile, liveFileOf, weightOf } from './live-file';

const MOST_BYTES = 256 << 20;

function weightOfMetadata({ snapshots, schemas }: TableMetadata): number {
  return schemas.reduce((sum, schema) => sum + membersOf(schema).length * 300, 20_000 + snapshots.length * 2000);
}

/** The parsed metadata files, manifest lists and manifests of one catalog. They never change, so nothing expires. */
export class FileMemory {
  private readonly kept = new LRUCache<string, object>({ maxSize: MOST_BYTES });

  metadata(pin: Pin, storage: Storage, signal: AbortSignal): Promise<TableMetadata> {
    const { metadataLocation: location, uuid, snapshotId } = pin;
    // Version 1 may have no UUID, and then only the snapshot tells two tables apart.
    return this.remember(['metadata', location, uuid || String(snapshotId)], weightOfMetadata, async () => {
      const metadata = await readTableMetadata(storage, location, signal);
      const hasSnapshot = snapshotId === undefined || findSnapshot(metadata, snapshotId) !== undefined;
      if ((metadata['table-uuid'] ?? uuid) === uuid && hasSnapshot) return metadata;
      throw new ThetisError('table-changed', `The Iceberg metadata ${location} is now that of another table`);
    });
  }

  manifests(snapshot: Snapshot, storage: Storage, signal: AbortSignal): Promise<ManifestFile[]> {
    return this.remember(
      ['list', snapshot['manifest-list'] ?? snapshot.manifests?.join() ?? '', snapshot['snapshot-id']],
      (manifests) => manifests.reduce((sum, { partitions = [] }) => sum + 600 + partitions.length * 400, 0),
      () => readManifestList(storage, snapshot, signal),
    );
  }

  liveFiles(
    metadata: TableMetadata,
    manifest: ManifestFile,
    storage: Storage,
    signal: AbortSignal,
  ): Promise<LiveFile[]> {
    const { path, length, addedSnapshotId, sequenceNumber } = manifest;
    return this.remember(
      ['manifest', path, metadata['table-uuid'] ?? '', length, addedSnapshotId, sequenceNumber],
      (files) => files.reduce((sum, file) => sum + weightOf(file), 0),
      () =>
        mapManifest(storage, metadata, manifest, signal, (entry) =>
          entry.status === 'deleted' ? undefined : liveFileOf(entry),
        ),
    );
  }

  private async remember<Content extends object>(
    parts: readonly (string | number | bigint)[],
    weigh: (content: Content) => number,
    read: () => Promise<Content>,
  ): Promise<Content> {
    const key = parts.join('\n');
    const known = this.kept.get(key) as Content | undefined;
    if (known) return known;
    const content = await read();
    this.kept.set(key, content, { size: 200 + key.length + weigh(content) });
    return content;
  }
}
