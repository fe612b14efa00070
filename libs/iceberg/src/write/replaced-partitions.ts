import type { ContentFile } from '../manifests/manifest';
import { type Derivation, partitionColumnsOf } from '../metadata/partition-columns';
import type { TableMetadata } from '../metadata/table-metadata';
import { type Datum, decodeDatum } from '../values/datum';
import { applyTransform, formatTransform } from '../values/transform';
import { compareDatums, keyOfDatums } from './datum-order';

/** The rows whose `fields` have the values of one of the `tuples`. With no field and one tuple, that is every row. */
export interface ReplacedPartitions {
  readonly fields: readonly Derivation[];
  readonly tuples: readonly (readonly (Datum | null)[])[];
}

export const WHOLE_TABLE: ReplacedPartitions = { fields: [], tuples: [[]] };

/** How many of a file's rows are replaced. */
export type Share = 'all' | 'none' | 'unknown';

const nameOf = ({ sourceId, transform }: Derivation): string => `${sourceId} ${formatTransform(transform)}`;

/** For a file whose own spec lacks the field. */
function shareByBounds(file: ContentFile, { sourceId: id, source, transform }: Derivation, value: Datum | null): Share {
  if (file.content !== 'data') return 'unknown';
  const nulls = file.nullValueCounts?.get(id);
  if (nulls === file.recordCount) return value === null ? 'all' : 'none';
  if (value === null) return nulls === 0 ? 'none' : 'unknown';
  // These keep no order that bounds could follow.
  if (transform.kind === 'bucket' || ['float', 'double', 'uuid'].includes(source.kind)) return 'unknown';
  const [lower, upper] = [file.lowerBounds, file.upperBounds].map((bounds) => {
    const bytes = bounds?.get(id);
    return applyTransform(transform, source, bytes ? decodeDatum(source, bytes) : null);
  });
  if (lower === null || lower === undefined || upper === null || upper === undefined) return 'unknown';
  // A truncated integer wraps around at the least values.
  if (compareDatums(lower, upper) > 0) return 'unknown';
  if (compareDatums(value, lower) < 0 || compareDatums(value, upper) > 0) return 'none';
  return nulls === 0 && compareDatums(lower, upper) === 0 ? 'all' : 'unknown';
}

function testOfSpec(
  { fields, tuples }: ReplacedPartitions,
  own: readonly (string | undefined)[],
): (file: ContentFile) => Share {
  const places = fields.map((field) => own.indexOf(nameOf(field)));
  if (!places.includes(-1)) {
    const keys = new Set(tuples.map(keyOfDatums));
    return ({ partition }) => (keys.has(keyOfDatums(places.map((place) => partition[place] ?? null))) ? 'all' : 'none');
  }
  const shareOfTuple = (file: ContentFile, tuple: readonly (Datum | null)[]): Share => {
    const shares = fields.map((field, index) => {
      const [value = null, held] = [tuple[index], file.partition[places[index] ?? -1]];
      if (held === undefined) return shareByBounds(file, field, value);
      return keyOfDatums([held]) === keyOfDatums([value]) ? 'all' : 'none';
    });
    return shares.includes('none') ? 'none' : shares.includes('unknown') ? 'unknown' : 'all';
  };
  return (file) => {
    const shares = tuples.map((tuple) => shareOfTuple(file, tuple));
    return shares.includes('all') ? 'all' : shares.includes('unknown') ? 'unknown' : 'none';
  };
}

/** Judges the files of every spec that the table has had. */
export function shareTest(metadata: TableMetadata, replaced: ReplacedPartitions): (file: ContentFile) => Share {
  const tests = new Map<number, (file: ContentFile) => Share>();
  return (file) => {
    const own = (): (string | undefined)[] =>
      partitionColumnsOf(metadata, file.specId).map(({ derivation }) => derivation && nameOf(derivation));
    const test = tests.get(file.specId) ?? testOfSpec(replaced, own());
    tests.set(file.specId, test);
    return test(file);
  };
}
