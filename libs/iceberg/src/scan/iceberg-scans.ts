import type { ScanRequest, Split, SplitSet } from '@thetis/connector-api';
import type { LakeSplit } from '@thetis/lake';
import type { Storage } from '@thetis/storage';
import type { ManifestFile } from '../manifests/manifest';
import { readManifest } from '../manifests/manifest-entries';
import { schemaOf, snapshotOf } from '../metadata/lookups';
import { readPart } from '../parts/parts';
import { pinOf } from '../table/pin';
import { DataFiles } from './data-files';
import { DeleteIndex, partitionKey } from './delete-index';
import { FileMemory } from './file-memory';
import { lakeSchemaOf } from './lake-schema';
import type { LiveFile } from './live-file';
import { Pruner } from './pruner';

const MANIFESTS_AT_ONCE = 8;

const mayHaveFiles = ({ addedFilesCount, existingFilesCount }: ManifestFile): boolean =>
  addedFilesCount !== 0 || existingFilesCount !== 0;

/** Plans the scans of one catalog's Iceberg tables, which `sourceTableOf` described. */
export class IcebergScans {
  private readonly memory = new FileMemory();

  /** One for each data file that may hold a wanted row. A table of facts has one of CSV, for `read`. */
  async splits(request: ScanRequest, storage: Storage, signal: AbortSignal): Promise<SplitSet> {
    signal.throwIfAborted();
    const pin = pinOf(request.table);
    if (pin.part !== undefined) return { splits: [{ request, key: pin.metadataLocation, format: 'csv' }] };
    if (pin.snapshotId === undefined) return { splits: [] };
    const metadata = await this.memory.metadata(pin, storage, signal);
    const schema = schemaOf(metadata, pin.schemaId);
    const pruner = new Pruner(metadata, schema, request);
    const manifests = await this.memory.manifests(snapshotOf(metadata, pin.snapshotId), storage, signal);
    const wanted = manifests.filter((manifest) => mayHaveFiles(manifest) && pruner.keepsManifest(manifest));
    const data: LiveFile[] = [];
    const deletes: LiveFile[] = [];
    for (let at = 0; at < wanted.length; at += MANIFESTS_AT_ONCE) {
      const batch = wanted.slice(at, at + MANIFESTS_AT_ONCE);
      const groups = await Promise.all(batch.map((each) => this.memory.liveFiles(metadata, each, storage, signal)));
      for (const file of groups.flat())
        if (pruner.keepsFile(file)) (file.content === 'data' ? data : deletes).push(file);
    }

    const index = new DeleteIndex(metadata, schema, deletes);
    const describer = new DataFiles(metadata, schema);
    const files = data.map((file) => describer.describe(file, index.deletesOf(file)));
    const fields = lakeSchemaOf(metadata, schema, describer.comparedIds(), pin.mapsVarbinary);
    const isPartitioned = metadata['partition-specs'].some(({ fields }) => fields.length > 0);
    return {
      splits: files.map((file): LakeSplit => ({ request, format: 'lake', schema: fields, key: file.location, file })),
      ...(isPartitioned && { partitions: { read: new Set(data.map(partitionKey)).size } }),
    };
  }

  async *read({ request }: Split, storage: Storage, signal: AbortSignal): AsyncGenerator<Uint8Array> {
    const pin = pinOf(request.table);
    const metadata = await this.memory.metadata(pin, storage, signal);
    yield* readPart(pin.part ?? '', request, {
      metadata,
      metadataLocation: pin.metadataLocation,
      schema: schemaOf(metadata, pin.schemaId),
      snapshot: pin.snapshotId === undefined ? undefined : snapshotOf(metadata, pin.snapshotId),
      manifests: (snapshot) => this.memory.manifests(snapshot, storage, signal),
      entries: (manifest) => readManifest(storage, metadata, manifest, signal),
    });
  }
}
