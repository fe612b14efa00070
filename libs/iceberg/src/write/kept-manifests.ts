import { ThetisError } from '@thetis/errors';
import { readManifest } from '../manifests/manifest-entries';
import { readManifestList } from '../manifests/manifest-list';
import type { ContentFile, ManifestEntry, ManifestFile } from '../manifests/manifest';
import type { Snapshot } from '../metadata/table-metadata';
import type { ManifestWriter } from './manifest-writer';
import type { Share } from './replaced-partitions';
import type { StagedTable } from './writable-catalog';
import { wholeProperty } from './write-properties';

/** What a snapshot takes over from its parent. */
export interface Inheritance {
  readonly manifests: readonly ManifestFile[];
  readonly removed: readonly ContentFile[];
}

export async function liveEntries(
  { storage, metadata }: StagedTable,
  manifest: ManifestFile,
  signal: AbortSignal,
): Promise<ManifestEntry[]> {
  return (await readManifest(storage, metadata, manifest, signal)).filter(({ status }) => status !== 'deleted');
}

export async function liveManifests(
  { storage }: StagedTable,
  snapshot: Snapshot | undefined,
  signal: AbortSignal,
): Promise<ManifestFile[]> {
  const manifests = snapshot ? await readManifestList(storage, snapshot, signal) : [];
  return manifests.filter(
    ({ addedFilesCount, existingFilesCount }) => addedFilesCount !== 0 || existingFilesCount !== 0,
  );
}

const existing = (entry: ManifestEntry): ManifestEntry => ({ ...entry, status: 'existing' });

/** An early writer's manifest may lack counts, which later versions require. */
const lacksCounts = (manifest: ManifestFile): boolean =>
  [manifest.addedFilesCount, manifest.existingFilesCount, manifest.addedRowsCount, manifest.existingRowsCount].includes(
    undefined,
  );

/** Manifests to write again as one. Each commit adds one, and a reader must open them all. */
function smallGroups({ metadata: { properties } }: StagedTable, manifests: readonly ManifestFile[]): ManifestFile[][] {
  if (properties['commit.manifest-merge.enabled']?.toLowerCase() === 'false') return [];
  const target = wholeProperty(properties, 'commit.manifest.target-size-bytes');
  const small = manifests.filter(({ content, length }) => content === 'data' && length < target / 2);
  if (small.length < wholeProperty(properties, 'commit.manifest.min-count-to-merge')) return [];
  const groups: { readonly specId: number; bytes: number; readonly members: ManifestFile[] }[] = [];
  for (const manifest of small) {
    const { specId, length } = manifest;
    let group = groups.findLast((each) => each.specId === specId);
    if (!group || group.bytes + length > target) groups.push((group = { specId, bytes: 0, members: [] }));
    group.bytes += length;
    group.members.push(manifest);
  }
  return groups.map(({ members }) => members).filter(({ length }) => length > 1);
}

/** For an append. */
export async function keepAll(
  table: StagedTable,
  manifests: readonly ManifestFile[],
  writer: ManifestWriter,
  signal: AbortSignal,
): Promise<Inheritance> {
  const counted = manifests.filter((manifest) => !lacksCounts(manifest));
  const groups = [...smallGroups(table, counted), ...manifests.filter(lacksCounts).map((manifest) => [manifest])];
  const rewritten: ManifestFile[] = [];
  for (const group of groups) {
    const entries: ManifestEntry[][] = [];
    for (const manifest of group) entries.push(await liveEntries(table, manifest, signal));
    rewritten.push(...(await writer.write(entries.flat().map(existing))));
  }
  const gone = new Set(groups.flat());
  return { manifests: [...manifests.filter((manifest) => !gone.has(manifest)), ...rewritten], removed: [] };
}

/** For an overwrite. Deletes that may bear on other rows stay: they are older than the new rows, and spare them. */
export async function keepUnreplaced(
  table: StagedTable,
  manifests: readonly ManifestFile[],
  shareOf: (file: ContentFile) => Share,
  writer: ManifestWriter,
  signal: AbortSignal,
): Promise<Inheritance> {
  const kept: ManifestFile[] = [];
  const removed: ContentFile[] = [];
  const removedPaths = new Set<string | undefined>();
  const goes = (file: ContentFile): boolean => {
    const share = shareOf(file);
    if (file.content !== 'data') return share === 'all' || removedPaths.has(file.referencedDataFile);
    if (share === 'unknown') throw straddles(file);
    if (share === 'all') removedPaths.add(file.path);
    return share === 'all';
  };
  const dataFirst = manifests.toSorted((a, b) => Number(a.content !== 'data') - Number(b.content !== 'data'));
  for (const manifest of dataFirst) {
    const before = removed.length;
    const entries = (await liveEntries(table, manifest, signal)).map((entry): ManifestEntry => {
      if (!goes(entry.file)) return existing(entry);
      const { content, path, format, specId, partition, recordCount, size, contentSize } = entry.file;
      // Without its metrics, which are most of its memory.
      removed.push({ content, path, format, specId, partition, recordCount, size, contentSize });
      return { ...entry, status: 'deleted', snapshotId: writer.snapshotId };
    });
    kept.push(...(removed.length > before || lacksCounts(manifest) ? await writer.write(entries) : [manifest]));
  }
  return { manifests: kept, removed };
}

function straddles({ path }: ContentFile): ThetisError {
  return new ThetisError(
    'unsupported',
    `Cannot overwrite these partitions: ${path} was written under an older partition spec, and may hold rows both in ` +
      "and outside them. Overwrite the whole table, with iceberg_partition_overwrite_mode = 'static'",
  );
}
