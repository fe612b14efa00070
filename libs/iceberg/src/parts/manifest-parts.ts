import { arrayOf, BOOLEAN, STRING, structOf } from '@thetis/types';
import type { ManifestFile } from '../manifests/manifest';
import { type PartitionColumn, partitionColumnsOf } from '../metadata/partition-columns';
import type { Snapshot, TableMetadata } from '../metadata/table-metadata';
import { decodeDatum } from '../values/datum';
import { datumText } from '../values/datum-text';
import { type Cell, type Fact, int, long, type Part, type PartSource, text } from './fact';

/** The chosen snapshot, or every one that the table keeps. */
export type Reach = 'snapshot' | 'all';

interface ListedManifest extends ManifestFile {
  readonly listedBy: Snapshot;
}

export async function* manifestsIn(source: PartSource, reach: Reach): AsyncGenerator<ListedManifest> {
  for (const listedBy of reach === 'all' ? source.metadata.snapshots : [source.snapshot ?? []].flat())
    for (const manifest of await source.manifests(listedBy)) yield { ...manifest, listedBy };
}

const SUMMARIES = arrayOf(
  structOf([
    { name: 'contains_null', type: BOOLEAN },
    { name: 'contains_nan', type: BOOLEAN },
    { name: 'lower_bound', type: STRING },
    { name: 'upper_bound', type: STRING },
  ]),
);

/** As in a partition's path: `2024`, `2024-01`, `2024-01-31`, `2024-01-31-08`. */
function boundText(column: PartitionColumn | undefined, bytes: Uint8Array | undefined): Cell {
  if (!column?.derivation || !bytes) return null;
  const { transform, result } = column.derivation;
  const datum = decodeDatum(result, bytes);
  const count = Number(datum);
  if (transform.kind === 'year') return 1970 + count;
  if (transform.kind === 'month') return new Date(Date.UTC(1970, count)).toISOString().slice(0, 7);
  if (transform.kind === 'hour') return new Date(count * 3_600_000).toISOString().slice(0, 13).replace('T', '-');
  return datumText(result, datum);
}

function summariesOf({ specId, partitions }: ManifestFile, metadata: TableMetadata): Cell {
  const columns = partitionColumnsOf(metadata, specId);
  return partitions?.map(({ containsNull, containsNaN, lowerBound, upperBound }, index) => [
    containsNull,
    containsNaN,
    boundText(columns[index], lowerBound),
    boundText(columns[index], upperBound),
  ]);
}

const fileCounts = (content: ManifestFile['content'], noun: string): Fact<ListedManifest>[] =>
  (['added', 'existing', 'deleted'] as const).map((status) =>
    int(`${status}_${noun}_files_count`, (row) => (row.content === content ? row[`${status}FilesCount`] : 0)),
  );

export function manifestsPart(reach: Reach): Part<ListedManifest> {
  const reference = long<ListedManifest>('reference_snapshot_id', (row) => row.listedBy['snapshot-id']);
  return {
    ofSnapshot: reach === 'snapshot',
    facts: ({ metadata }) => [
      int('content', (row) => Number(row.content === 'deletes')),
      text('path', (row) => row.path),
      long('length', (row) => row.length),
      int('partition_spec_id', (row) => row.specId),
      long('added_snapshot_id', (row) => row.addedSnapshotId),
      ...fileCounts('data', 'data'),
      ...fileCounts('deletes', 'delete'),
      { name: 'partition_summaries', type: SUMMARIES, cell: (row) => summariesOf(row, metadata) },
      ...(reach === 'all' ? [reference] : []),
    ],
    rows: (source) => manifestsIn(source, reach),
  };
}
