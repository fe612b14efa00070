import { ThetisError } from '@thetis/errors';
import { compareValues, mayPass, type Summary, type Value } from '@thetis/lake';
import type { ContentFile } from '../manifests/manifest';
import { specOf } from '../metadata/lookups';
import type { IcebergSchema, TableMetadata } from '../metadata/table-metadata';
import { bufferOf } from '../values/datum';
import { type Primitive, primitiveOf } from '../values/primitive';
import { columnSummary, type LiveFile } from './live-file';

/** The field of a position delete that names its data file. */
const FILE_PATH_ID = 2_147_483_546;

/** Equal for the files of one partition of one spec. */
export function partitionKey({ specId, partition }: Pick<ContentFile, 'specId' | 'partition'>): string {
  const texts = partition.map((value) => {
    if (value instanceof Uint8Array) return `x${bufferOf(value).toString('hex')}`;
    return Object.is(value, -0) ? '-0' : String(value);
  });
  return `${specId}/${texts.join('/')}`;
}

export const isDeletionVector = ({ format }: LiveFile): boolean => format === 'PUFFIN';

function mayShareValue(a: Summary | undefined, b: Summary | undefined): boolean {
  if (!a || !b || (a.mayBeNull && b.mayBeNull) || (a.mayBeNaN && b.mayBeNaN)) return true;
  const isAbove = (low?: Value, high?: Value): boolean =>
    low !== undefined && high !== undefined && compareValues(low, high) > 0;
  return a.mayHaveValue && b.mayHaveValue && !isAbove(a.min, b.max) && !isAbove(b.min, a.max);
}

interface IndexedDelete {
  readonly file: LiveFile;
  /** Of its paths, or of each of its equality fields that has one. */
  readonly summaries: readonly (readonly [number, Summary])[];
}

function addTo(groups: Map<string, IndexedDelete[]>, key: string, indexed: IndexedDelete): void {
  const group = groups.get(key);
  if (group) group.push(indexed);
  else groups.set(key, [indexed]);
}

/** Finds the delete files that apply to a data file. */
export class DeleteIndex {
  private readonly byPath = new Map<string, IndexedDelete[]>();
  private readonly byPartition = new Map<string, IndexedDelete[]>();
  private readonly global: IndexedDelete[] = [];
  private readonly types: ReadonlyMap<number, Primitive | undefined>;

  constructor(metadata: TableMetadata, schema: IcebergSchema, files: readonly LiveFile[]) {
    this.types = new Map([
      ...schema.fields.map(({ id, type }) => [id, primitiveOf(type)] as const),
      [FILE_PATH_ID, { kind: 'string' }],
    ]);
    for (const file of files) {
      const isEquality = file.content === 'equality-deletes';
      const summaries = (isEquality ? (file.equalityIds ?? []) : [FILE_PATH_ID]).flatMap((id) => {
        const summary = this.summaryOf(file, id);
        return summary ? [[id, summary] as const] : [];
      });
      const indexed = { file, summaries };
      const path = isEquality ? undefined : (file.referencedDataFile ?? onlyText(summaries[0]?.[1]));
      if (path !== undefined) addTo(this.byPath, path, indexed);
      else if (isDeletionVector(file)) throw faulty(`The deletion vector in ${file.path} names no data file`);
      else if (isEquality && isUnpartitioned(metadata, file.specId)) this.global.push(indexed);
      else addTo(this.byPartition, partitionKey(file), indexed);
    }
  }

  deletesOf(data: LiveFile): LiveFile[] {
    const inPartition = this.byPartition.size > 0 ? this.byPartition.get(partitionKey(data)) : undefined;
    const candidates = [...(this.byPath.get(data.path) ?? []), ...(inPartition ?? []), ...this.global];
    if (candidates.length === 0) return [];
    const own = new Map<number, Summary | undefined>();
    const ownSummary = (id: number): Summary | undefined => {
      if (!own.has(id)) own.set(id, this.summaryOf(data, id));
      return own.get(id);
    };
    const isPath = { kind: 'in', column: '', values: [Buffer.from(data.path)] } as const;
    const applies = ({ file, summaries }: IndexedDelete): boolean =>
      file.content === 'equality-deletes'
        ? file.sequenceNumber > data.sequenceNumber &&
          summaries.every(([id, summary]) => mayShareValue(summary, ownSummary(id)))
        : file.sequenceNumber >= data.sequenceNumber && summaries.every(([, summary]) => mayPass(isPath, summary));
    const files = candidates.filter(applies).map(({ file }) => file);
    const vectors = files.filter(isDeletionVector);
    if (vectors.length > 1) throw faulty(`The data file ${data.path} has ${vectors.length} deletion vectors`);
    // A vector holds all the positions that were deleted before it.
    return vectors.length === 0
      ? files
      : [...vectors, ...files.filter(({ content }) => content === 'equality-deletes')];
  }

  private summaryOf(file: LiveFile, id: number): Summary | undefined {
    const type = this.types.get(id);
    return type && columnSummary(file, id, type);
  }
}

const faulty = (message: string): ThetisError => new ThetisError('invalid-data', message);

const isUnpartitioned = (metadata: TableMetadata, specId: number): boolean =>
  specOf(metadata, specId).fields.every(({ transform }) => transform === 'void');

function onlyText(summary: Summary | undefined): string | undefined {
  const { min, max } = summary ?? {};
  return min instanceof Uint8Array && max !== undefined && compareValues(min, max) === 0
    ? bufferOf(min).toString()
    : undefined;
}
