import { MAX_THREADS } from '@thetis/formats';
import { Fault, megabytes, overLimit } from '../faults';
import { MAX_METADATA_BYTES, MAX_STRIPE_BYTES } from '../limits';
import type { OrcField, OrcSource, OrcStripe, Writing } from '../orc-file';
import { unpackMetadata } from '../streams/chunks';
import { loadCodec } from '../streams/codecs';
import { Message } from '../tail/message';

const FOOTER = { streams: 1, encodings: 2, writerZone: 3 };

/** By ORC's number. The others are indexes. */
const STREAM_KINDS = ['present', 'data', 'length', 'dictionary', undefined, 'secondary'] as const;
export type StreamKind = NonNullable<(typeof STREAM_KINDS)[number]>;

/** Fetching fewer needless bytes than this costs less than another request. */
const BRIDGED_GAP = 64 << 10;

/** Decoding a value takes about as long as unpacking and copying so many stored bytes. */
const VALUE_WORK = 4;
/** Some 10 ms. Less is not worth another thread. */
const SHARE_WORK = 2 << 20;

interface Range {
  readonly offset: number;
  length: number;
}

export interface ColumnPlan {
  /** ORC's `ColumnEncoding.Kind`. */
  readonly encoding: number;
  readonly dictionarySize: number;
  /** Within the fetched ranges, laid end to end. An empty stream is left out. */
  readonly streams: Partial<Record<StreamKind, Range>>;
}

/** All that a thread needs to decode some columns of a stripe, but their bytes. */
export interface StripePlan {
  readonly fileName: string;
  readonly index: number;
  readonly rowCount: number;
  readonly writing: Writing;
  readonly writerZone: string;
  readonly fields: readonly OrcField[];
  readonly columns: ReadonlyMap<number, ColumnPlan>;
  /** Of the file. */
  readonly ranges: readonly Range[];
  readonly size: number;
}

const columnsOf = (field: OrcField): number[] => [field.column, ...field.members.flatMap(columnsOf)];

interface StoredStream extends Range {
  readonly kind: StreamKind;
  readonly column: number;
}

function readStreams(
  footer: Message,
  { offset: start, footerOffset }: OrcStripe,
  columns: ReadonlySet<number>,
): StoredStream[] {
  const streams: StoredStream[] = [];
  let offset = start;
  for (const stream of footer.messages(FOOTER.streams)) {
    const [kind, column, length] = [STREAM_KINDS[stream.number(1) ?? 0], stream.number(2) ?? 0, stream.number(3) ?? 0];
    if (kind && columns.has(column) && length > 0) streams.push({ kind, column, offset, length });
    offset += length;
    if (offset > footerOffset) throw new Fault('a stream lies outside it');
  }
  return streams;
}

function layOut(
  fields: readonly OrcField[],
  streams: readonly StoredStream[],
  encodings: readonly Uint8Array[],
): Pick<StripePlan, 'columns' | 'ranges' | 'size'> {
  const columns = new Map<number, ColumnPlan>();
  for (const column of [0, ...fields.flatMap(columnsOf)]) {
    const stored = encodings[column];
    if (!stored) throw new Fault('a column has no encoding');
    const encoding = new Message(stored);
    columns.set(column, { encoding: encoding.number(1) ?? 0, dictionarySize: encoding.number(2) ?? 0, streams: {} });
  }
  const ranges: Range[] = [];
  let size = 0;
  for (const { kind, column, offset, length } of streams) {
    const plan = columns.get(column);
    if (!plan) continue;
    const last = ranges.at(-1);
    const gap = last ? offset - last.offset - last.length : Infinity;
    if (last && gap <= Math.min(BRIDGED_GAP, Math.max(length, last.length))) {
      last.length += gap + length;
      size += gap;
    } else {
      ranges.push({ offset, length });
    }
    plan.streams[kind] = { offset: size, length };
    size += length;
  }
  return { columns, ranges, size };
}

/** Neighbouring fields, in shares of about equal work. */
function shareOut(fields: readonly OrcField[], streams: readonly StoredStream[], rowCount: number): OrcField[][] {
  const stored = new Map<number, number>();
  for (const { column, length } of streams) stored.set(column, (stored.get(column) ?? 0) + length);
  const works = fields.map((field) =>
    columnsOf(field).reduce((sum, column) => sum + VALUE_WORK * rowCount + (stored.get(column) ?? 0), 0),
  );
  const total = works.reduce((sum, work) => sum + work);
  const shares = Array.from({ length: Math.min(MAX_THREADS, Math.ceil(total / SHARE_WORK)) }, (): OrcField[] => []);
  let done = 0;
  for (const [index, field] of fields.entries()) {
    const work = works[index] ?? 0;
    shares[Math.floor((shares.length * (done + work / 2)) / total)]?.push(field);
    done += work;
  }
  return shares.filter((share) => share.length > 0);
}

/** Reads a stripe's footer, finds the streams of the fields, and shares them out in their order among the threads. */
export async function planStripe(
  source: OrcSource,
  writing: Writing,
  stripe: OrcStripe,
  fields: readonly OrcField[],
): Promise<StripePlan[]> {
  const { index, rowCount, footerOffset, footerLength } = stripe;
  if (footerLength === 0) throw new Fault('it has no footer');
  if (footerLength > MAX_METADATA_BYTES) throw overLimit('its footer', megabytes(MAX_METADATA_BYTES));
  const unpack = await loadCodec(writing.codec, writing.blockSize);
  const footer = new Message(unpackMetadata(await source.read(footerOffset, footerLength), unpack));
  const streams = readStreams(footer, stripe, new Set([0, ...fields.flatMap(columnsOf)]));
  const encodings = footer.repeated(FOOTER.encodings);
  const common = {
    fileName: source.name,
    index,
    rowCount,
    writing,
    writerZone: footer.text(FOOTER.writerZone) || 'UTC',
  };
  const plans = shareOut(fields, streams, rowCount).map((share) => ({
    ...common,
    fields: share,
    ...layOut(share, streams, encodings),
  }));
  if (plans.reduce((sum, { size }) => sum + size, 0) > MAX_STRIPE_BYTES)
    throw overLimit('the size of the needed columns', megabytes(MAX_STRIPE_BYTES));
  return plans;
}
