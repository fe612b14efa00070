import { randomUUID } from 'node:crypto';
import { Readable } from 'node:stream';
import { floorDivide, textOfValue } from '@thetis/lake';
import type { Storage } from '@thetis/storage';
import { DATE, decimal } from '@thetis/types';
import type { Derivation, PartitionColumn } from '../metadata/partition-columns';
import { bufferOf, type Datum } from '../values/datum';
import type { StagedTable } from './writable-catalog';

const LONGEST_NAME = 100;
const REMOVALS_AT_ONCE = 8;
const REMOVAL_LIMIT_MS = 30_000;

const folderAt = (location: string): string => location.replace(/\/+$/, '');

function shown(datum: Datum | null, derivation: Derivation | undefined): string {
  if (datum === null || !derivation) return 'null';
  const { transform, result } = derivation;
  if (datum instanceof Uint8Array) return bufferOf(datum).toString(result.kind === 'string' ? 'utf8' : 'hex');
  if (typeof datum === 'number') return String(datum);
  const within = (count: bigint): string =>
    String(datum - floorDivide(datum, count) * count + (count === 12n ? 1n : 0n)).padStart(2, '0');
  if (transform.kind === 'year') return String(1970n + datum);
  if (transform.kind === 'month') return `${1970n + floorDivide(datum, 12n)}-${within(12n)}`;
  if (transform.kind === 'hour') return `${textOfValue(floorDivide(datum, 24n), DATE)}-${within(24n)}`;
  if (result.kind === 'decimal') return textOfValue(datum, decimal(result.precision, result.scale));
  if (result.kind === 'boolean') return String(datum !== 0n);
  return result.kind === 'date' ? textOfValue(datum, DATE) : String(datum);
}

/** Readers take a partition from the manifest, so a folder's name is only for people, and need not be exact. */
const plainName = (text: string): string => text.replace(/[^\w.-]/gu, '_').slice(0, LONGEST_NAME);

/** The files that a write has put into a table's folders. No snapshot names them yet, so they can be taken back. */
export class NewFiles {
  private readonly id = randomUUID();
  private readonly locations: string[] = [];
  private readonly storage: Storage;

  constructor(private readonly table: StagedTable) {
    this.storage = table.storage;
  }

  /** Resolves to the file's location. */
  async addData(
    columns: readonly PartitionColumn[],
    partition: readonly (Datum | null)[],
    bytes: AsyncIterable<Uint8Array>,
    signal: AbortSignal,
  ): Promise<string> {
    const { location, properties } = this.table.metadata;
    const root =
      properties['write.data.path'] ?? properties['write.folder-storage.path'] ?? `${folderAt(location)}/data`;
    const folders = columns.map(
      ({ field, derivation }, index) =>
        `${plainName(field.name)}=${plainName(shown(partition[index] ?? null, derivation))}`,
    );
    const name = `${this.id}-${String(this.locations.length).padStart(5, '0')}.parquet`;
    return this.add([folderAt(root), ...folders, name].join('/'), bytes, signal);
  }

  addAvro(prefix: string, bytes: Uint8Array, signal: AbortSignal): Promise<string> {
    const { location, properties } = this.table.metadata;
    const root = folderAt(properties['write.metadata.path'] ?? `${folderAt(location)}/metadata`);
    return this.add(`${root}/${prefix}${this.id}-m${this.locations.length}.avro`, Readable.from([bytes]), signal);
  }

  /** It follows a failure, which it must not hide: what cannot be removed is left as an orphan. */
  async remove(): Promise<void> {
    for (let batch; (batch = this.locations.splice(0, REMOVALS_AT_ONCE)).length > 0;) {
      const signal = AbortSignal.timeout(REMOVAL_LIMIT_MS);
      const outcomes = await Promise.allSettled(batch.map((location) => this.storage.delete(location, signal)));
      if (outcomes.every(({ status }) => status === 'rejected')) return;
    }
  }

  private async add(location: string, bytes: AsyncIterable<Uint8Array>, signal: AbortSignal): Promise<string> {
    // First, since an upload whose answer is lost may have made the file.
    this.locations.push(location);
    await this.storage.write(location, bytes, signal);
    return location;
  }
}
