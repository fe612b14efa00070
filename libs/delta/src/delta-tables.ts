import type { ScanRequest, SourceTable } from '@thetis/connector-api';
import { ThetisError } from '@thetis/errors';
import type { LakeSplit } from '@thetis/lake';
import type { Storage } from '@thetis/storage';
import type { TableColumn } from '@thetis/types';
import { LRUCache } from 'lru-cache';
import { listLog } from './log/log-listing';
import { LARGEST_SNAPSHOT_BYTES, type LogSource, replayLog, type Snapshot } from './log/replay';
import { planSplits } from './plan-splits';
import { schemaOf } from './schema';

function estimatedRows({ files }: Snapshot): number | undefined {
  let [rows, countedBytes, bytes] = [0, 0, 0];
  for (const { rowCount, size, deletionVector } of files.values()) {
    bytes += size;
    if (rowCount === undefined) continue;
    rows += Math.max(0, rowCount - (deletionVector?.cardinality ?? 0));
    countedBytes += size;
  }
  if (countedBytes === bytes) return rows;
  return countedBytes === 0 ? undefined : Math.round((rows * bytes) / countedBytes);
}

/** The Delta Lake tables that one storage reaches. */
export class DeltaTables {
  /** By folder, the one that was built last. */
  private readonly snapshots = new LRUCache<string, Snapshot>({
    maxSize: LARGEST_SNAPSHOT_BYTES,
    sizeCalculation: ({ bytes }) => bytes,
  });

  constructor(private readonly storage: Storage) {}

  /** At the log's newest version, unless another is given. */
  async describe(
    folder: string,
    signal: AbortSignal,
    { version }: { readonly version?: number } = {},
  ): Promise<Omit<SourceTable, 'sourcePath'>> {
    const location = folder.replace(/\/$/, '');
    const source = await this.openLog(location, version, signal);
    source.listing.requireTable();
    if (version !== undefined && !(Number.isInteger(version) && version >= 0 && source.listing.reaches(version))) {
      const message = `The Delta Lake table '${location}' has no version ${version}; its newest is ${source.listing.newest}`;
      throw new ThetisError('invalid-argument', message);
    }
    const snapshot = await this.build(source, version ?? source.listing.newest);
    const { id, description } = snapshot.metadata;
    const columns = [...schemaOf(snapshot).columns.values()].map(
      ({ field: { name, type }, sourceName, comment }): TableColumn => ({
        name,
        type,
        nullable: true,
        key: false,
        sourceName,
        comment,
      }),
    );
    return {
      columns,
      comment: description ?? undefined,
      estimatedRows: estimatedRows(snapshot),
      native: {
        deltaLocation: location,
        deltaId: id,
        deltaVersion: String(snapshot.version),
        deltaStamp: snapshot.stamp ?? '',
      },
    };
  }

  /** Of the version that the request's table was described at. */
  async splits(request: ScanRequest, signal: AbortSignal): Promise<LakeSplit[]> {
    const { deltaLocation: location = '', deltaId, deltaVersion, deltaStamp } = request.table.native ?? {};
    const version = Number(deltaVersion);
    const isPinned = (snapshot: Snapshot | undefined): snapshot is Snapshot =>
      snapshot?.version === version && snapshot.metadata.id === deltaId && (snapshot.stamp ?? '') === deltaStamp;
    let snapshot = this.snapshots.get(location);
    if (!isPinned(snapshot)) {
      const source = await this.openLog(location, version, signal);
      snapshot = source.listing.reaches(version) ? await this.build(source, version) : undefined;
    }
    if (isPinned(snapshot)) return planSplits(snapshot, request);
    throw new ThetisError('table-changed', `The Delta Lake table '${location}' no longer has its version ${version}`);
  }

  private async openLog(location: string, version: number | undefined, signal: AbortSignal): Promise<LogSource> {
    const { storage } = this;
    return { storage, location, listing: await listLog(storage, location, signal, version), signal };
  }

  private async build(source: LogSource, version: number): Promise<Snapshot> {
    const snapshot = await replayLog(source, version, this.snapshots.get(source.location));
    this.snapshots.set(source.location, snapshot);
    return snapshot;
  }
}
