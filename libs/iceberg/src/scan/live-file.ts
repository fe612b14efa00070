import type { Summary } from '@thetis/lake';
import type { ContentFile, ManifestEntry, PartitionSummary } from '../manifests/manifest';
import { bufferOf, type Datum, decodeDatum } from '../values/datum';
import { isTimestamp, type Primitive, unitsPerDay } from '../values/primitive';

/** The bounds are their bytes as Latin-1, since a string takes a quarter of the memory of a buffer. */
interface ColumnMetrics {
  readonly mayBeNull: boolean;
  readonly mayHaveValue: boolean;
  readonly mayBeNaN: boolean;
  readonly lower: string | undefined;
  readonly upper: string | undefined;
}

type Kept =
  | 'content'
  | 'path'
  | 'format'
  | 'specId'
  | 'partition'
  | 'recordCount'
  | 'size'
  | 'equalityIds'
  | 'referencedDataFile'
  | 'contentOffset'
  | 'contentSize';

/** What planning keeps of a file that is part of a snapshot. */
export interface LiveFile extends Pick<ContentFile, Kept>, Pick<ManifestEntry, 'snapshotId' | 'sequenceNumber'> {
  readonly isEncrypted: boolean;
  readonly metrics: ReadonlyMap<number, ColumnMetrics>;
}

const packed = (bytes: Uint8Array | undefined): string | undefined => bytes && bufferOf(bytes).toString('latin1');

function metricsOf(file: ContentFile): Map<number, ColumnMetrics> {
  const metrics = new Map<number, ColumnMetrics>();
  for (const known of [file.nullValueCounts, file.lowerBounds, file.upperBounds]) {
    for (const id of known?.keys() ?? []) {
      if (metrics.has(id)) continue;
      const [all, nulls, nans] = [
        file.valueCounts?.get(id),
        file.nullValueCounts?.get(id),
        file.nanValueCounts?.get(id),
      ];
      const [lower, upper] = [packed(file.lowerBounds?.get(id)), packed(file.upperBounds?.get(id))];
      const allNull = all !== undefined && all === nulls;
      const mayHaveValue = all !== (nulls ?? 0) + (nans ?? 0);
      metrics.set(id, { mayBeNull: nulls !== 0, mayHaveValue, mayBeNaN: nans !== 0 && !allNull, lower, upper });
    }
  }
  return metrics;
}

export function liveFileOf({ file, snapshotId, sequenceNumber }: ManifestEntry): LiveFile {
  return {
    content: file.content,
    path: file.path,
    format: file.format,
    specId: file.specId,
    // A slice would keep its whole block in memory.
    partition: file.partition.map((value) => (value instanceof Uint8Array ? Uint8Array.from(value) : value)),
    recordCount: file.recordCount,
    size: file.size,
    equalityIds: file.equalityIds,
    referencedDataFile: file.referencedDataFile,
    contentOffset: file.contentOffset,
    contentSize: file.contentSize,
    snapshotId,
    sequenceNumber,
    isEncrypted: Boolean(file.keyMetadata?.length),
    metrics: metricsOf(file),
  };
}

/** Roughly, in bytes of memory. */
export const weightOf = ({ path, metrics }: LiveFile): number => 600 + path.length + metrics.size * 180;

const isFloating = ({ kind }: Primitive): boolean => kind === 'float' || kind === 'double';

/** Writers disagree on the order of UUIDs, and once let NaN into bounds, which spoils both. */
function boundsOf(type: Primitive, ...ends: (Uint8Array | undefined)[]): (Datum | undefined)[] {
  if (type.kind === 'uuid') return [];
  const bounds = ends.map((bytes) => bytes && decodeDatum(type, bytes));
  return bounds.some((bound) => Number.isNaN(bound)) ? [] : bounds;
}

/** Of a top-level field, or of a position delete's path. */
export function columnSummary({ metrics, format }: LiveFile, id: number, type: Primitive): Summary | undefined {
  const found = metrics.get(id);
  if (!found) return undefined;
  const { mayBeNull, mayHaveValue, mayBeNaN, lower, upper } = found;
  let [min, max] = boundsOf(
    type,
    ...[lower, upper].map((text) => (text === undefined ? text : Buffer.from(text, 'latin1'))),
  );
  if (format === 'ORC' && isTimestamp(type)) {
    // ORC's statistics may hold only milliseconds.
    const millisecond = unitsPerDay(type) / 86_400_000n;
    if (typeof min === 'bigint') min -= millisecond;
    if (typeof max === 'bigint') max += millisecond;
  }
  return { min, max, mayBeNull, mayHaveValue, mayBeNaN: mayBeNaN && isFloating(type) };
}

export function partitionSummary(
  { containsNull, containsNaN, lowerBound, upperBound }: PartitionSummary,
  type: Primitive,
): Summary {
  const [min, max] = boundsOf(type, lowerBound, upperBound);
  const mayBeNaN = containsNaN !== false && isFloating(type);
  const mayHaveValue = (lowerBound ?? upperBound) !== undefined || !(containsNull || containsNaN);
  return { min, max, mayBeNull: containsNull, mayHaveValue, mayBeNaN };
}
