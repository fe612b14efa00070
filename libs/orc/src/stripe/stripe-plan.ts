import { Fault, megabytes, overLimit } from '../faults';
import { MAX_METADATA_BYTES, MAX_STRIPE_BYTES } from '../limits';
import type { OrcField, OrcSource, OrcStripe, Writing } from '../orc-file';
import { unpackMetadata } from '../streams/chunks';
import { loadCodec } from '../streams/codecs';
import { Message } from '../tail/message';

/** By ORC's number. The others are indexes. */
const STREAM_KINDS = ['present', 'data', 'length', 'dictionary', undefined, 'secondary'] as const;
export type StreamKind = NonNullable<(typeof STREAM_KINDS)[number]>;

/** Fetching fewer needless bytes than this costs less than another request. */
const BRIDGED_GAP = 64 << 10;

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

/** Reads a stripe's footer, and finds the streams of the fields. */
export async function planStripe(
  source: OrcSource,
  writing: Writing,
  { index, rowCount, offset: start, footerOffset, footerLength }: OrcStripe,
  fields: readonly OrcField[],
): Promise<StripePlan> {
  if (footerLength === 0) throw new Fault('it has no footer');
  if (footerLength > MAX_METADATA_BYTES) throw overLimit('its footer', megabytes(MAX_METADATA_BYTES));
  const unpack = await loadCodec(writing.codec, writing.blockSize);
  const footer = new Message(unpackMetadata(await source.read(footerOffset, footerLength), unpack));

  const encodings = footer.repeated(2);
  const columns = new Map<number, ColumnPlan>();
  for (const column of [0, ...fields.flatMap(columnsOf)]) {
    const stored = encodings[column];
    if (!stored) throw new Fault('a column has no encoding');
    const encoding = new Message(stored);
    columns.set(column, { encoding: encoding.number(1) ?? 0, dictionarySize: encoding.number(2) ?? 0, streams: {} });
  }

  const ranges: Range[] = [];
  let [end, size] = [start, 0];
  for (const stream of footer.messages(1)) {
    const [offset, length] = [end, stream.number(3) ?? 0];
    end += length;
    if (end > footerOffset) throw new Fault('a stream lies outside it');
    const [kind, column] = [STREAM_KINDS[stream.number(1) ?? 0], columns.get(stream.number(2) ?? 0)];
    if (!kind || !column || length === 0) continue;
    const last = ranges.at(-1);
    const gap = last ? offset - last.offset - last.length : Infinity;
    if (last && gap <= Math.min(BRIDGED_GAP, Math.max(length, last.length))) {
      last.length += gap + length;
      size += gap;
    } else {
      ranges.push({ offset, length });
    }
    column.streams[kind] = { offset: size, length };
    size += length;
  }
  if (size > MAX_STRIPE_BYTES) throw overLimit('the size of the needed columns', megabytes(MAX_STRIPE_BYTES));
  const writerZone = footer.text(3) || 'UTC';
  return { fileName: source.name, index, rowCount, writing, writerZone, fields, columns, ranges, size };
}
