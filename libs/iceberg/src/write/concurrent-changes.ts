import type { ContentFile, ManifestFile } from '../manifests/manifest';
import { findSnapshot } from '../metadata/lookups';
import type { Snapshot, TableMetadata } from '../metadata/table-metadata';
import { liveEntries, liveManifests } from './kept-manifests';
import { headOf } from './next-snapshot';
import { type ReplacedPartitions, shareTest } from './replaced-partitions';
import type { StagedTable } from './writable-catalog';
import type { WriteBase } from './write-request';

/** A compaction changes files, and no row. */
function isOnlyCompacted(metadata: TableMetadata, head: Snapshot | undefined, baseId: bigint | undefined): boolean {
  let id = head?.['snapshot-id'];
  for (let steps = metadata.snapshots.length; id !== baseId; steps--) {
    const snapshot = findSnapshot(metadata, id);
    if (snapshot?.summary?.['operation'] !== 'replace' || steps === 0) return false;
    id = snapshot['parent-snapshot-id'];
  }
  return true;
}

/** What others have done, since a statement began, to the partitions that it replaces. */
export async function changeSince(
  table: StagedTable,
  base: WriteBase,
  replaced: ReplacedPartitions,
  signal: AbortSignal,
): Promise<'none' | 'rows-added' | 'rows-removed'> {
  const { metadata } = table;
  const head = headOf(metadata, base.branch);
  const baseId = base.snapshotId === undefined ? undefined : BigInt(base.snapshotId);
  if (isOnlyCompacted(metadata, head, baseId)) return 'none';
  const start = findSnapshot(metadata, baseId);
  // It has expired, so nothing tells which rows are new.
  if (baseId !== undefined && !start) return 'rows-added';

  const shareOf = shareTest(metadata, replaced);
  const filesOnlyIn = async (
    these: readonly ManifestFile[],
    those: readonly ManifestFile[],
  ): Promise<Map<string, ContentFile['content']>> => {
    const shared = new Set(those.map(({ path }) => path));
    const files = new Map<string, ContentFile['content']>();
    for (const manifest of these.filter(({ path }) => !shared.has(path))) {
      for (const { file } of await liveEntries(table, manifest, signal))
        if (shareOf(file) !== 'none') files.set(`${file.contentOffset ?? 0} ${file.path}`, file.content);
    }
    return files;
  };
  const [older, newer] = [await liveManifests(table, start, signal), await liveManifests(table, head, signal)];
  const [before, after] = [await filesOnlyIn(older, newer), await filesOnlyIn(newer, older)];
  const arrived = [...after].filter(([key]) => !before.has(key));
  if (arrived.some(([, content]) => content === 'data')) return 'rows-added';
  return arrived.length > 0 || before.size !== after.size ? 'rows-removed' : 'none';
}
