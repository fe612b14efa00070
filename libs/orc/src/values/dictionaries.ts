import { ByteSink, packIndexes } from '@thetis/formats';
import { Fault } from '../faults';
import type { OrcField } from '../orc-file';
import type { IntegerReader } from '../streams/integer-reader';
import { ROW_GROUP_ROWS } from '../stripe/row-groups';
import { PAGE_VALUES, type Scratch, type StripeStreams } from '../stripe/stripe-streams';
import { encodeStrings, pagesOf, readLengths, settleStrings } from './strings';
import type { ValueReader } from './value-reader';

/** Each row group repeats the dictionary, so a larger one would take more room than its strings written out. */
const MOST_REPEATED_ENTRIES = ROW_GROUP_ROWS / 2;
const LENGTH_BYTES = 4;
const SHORT_COPY = 48;

interface Dictionary {
  /** As Parquet's: each entry after its length. */
  readonly plain: Uint8Array;
  /** Where each entry's length lies, and then the end. */
  readonly starts: Int32Array;
}

/** A call costs more than a loop over a few bytes. */
function copy(source: Uint8Array, from: number, target: Uint8Array, to: number, length: number): void {
  if (length > SHORT_COPY) target.set(source.subarray(from, from + length), to);
  else for (let at = 0; at < length; at++) target[to + at] = source[from + at] ?? 0;
}

function readDictionary(streams: StripeStreams, { column, storage }: OrcField, count: number): Dictionary {
  const { scratch, allowance } = streams;
  const data = streams.bytes(column, 'dictionary');
  const lengthReader = streams.integers(column, 'length', 'unsigned');
  allowance.spend(2 * LENGTH_BYTES * count);
  const starts = new Int32Array(count + 1);
  const plain = new ByteSink();
  for (let entry = 0; entry < count;) {
    for (const { lengths, size } of pagesOf(readLengths(lengthReader, scratch, Math.min(PAGE_VALUES, count - entry)))) {
      allowance.spend(size);
      scratch.strings.length = 0;
      data.copyTo(scratch.strings, size);
      settleStrings(storage, scratch.strings, lengths);
      plain.reserve(size + LENGTH_BYTES * lengths.length);
      const view = new DataView(plain.bytes.buffer);
      let from = 0;
      for (const length of lengths) {
        view.setInt32(plain.length, length, true);
        copy(scratch.strings.bytes, from, plain.bytes, plain.length + LENGTH_BYTES, length);
        from += length;
        starts[++entry] = plain.length += LENGTH_BYTES + length;
      }
    }
  }
  return { plain: plain.take(), starts };
}

function readIndexes(reader: IntegerReader, { pairs, morePairs }: Scratch, count: number, size: number): Int32Array {
  reader.read(pairs, count);
  for (let at = 0; at < count; at++) {
    const index = pairs[2 * at] ?? 0;
    if (index >>> 0 >= size || pairs[2 * at + 1] !== 0) throw new Fault('a value is not in its dictionary');
    morePairs[at] = index;
  }
  return morePairs.subarray(0, count);
}

function lookUp({ plain, starts }: Dictionary, indexes: Int32Array, lengths: Int32Array, target: Uint8Array): void {
  for (let at = 0, to = 0; at < lengths.length; at++) {
    const length = lengths[at] ?? 0;
    copy(plain, (starts[indexes[at] ?? 0] ?? 0) + LENGTH_BYTES, target, to, length);
    to += length;
  }
}

function measure({ starts }: Dictionary, indexes: Int32Array, lengths: Int32Array): Int32Array {
  for (let at = 0; at < indexes.length; at++) {
    const index = indexes[at] ?? 0;
    lengths[at] = (starts[index + 1] ?? 0) - (starts[index] ?? 0) - LENGTH_BYTES;
  }
  return lengths.subarray(0, indexes.length);
}

export function dictionaryStrings(streams: StripeStreams, field: OrcField, entries: number): ValueReader {
  const dictionary = readDictionary(streams, field, entries);
  const indexReader = streams.integers(field.column, 'data', 'unsigned');
  const { scratch, plan } = streams;
  const isWorthKeeping = entries <= MOST_REPEATED_ENTRIES || plan.rowCount <= ROW_GROUP_ROWS;
  if (isWorthKeeping && entries > 0 && field.storage !== 'uuid') {
    return {
      dictionary: { count: entries, plain: dictionary.plain },
      read(count) {
        scratch.encoded.length = 0;
        packIndexes(scratch.encoded, readIndexes(indexReader, scratch, count, entries), entries);
        return [{ count, encoding: 'dictionary', parts: [scratch.encoded.view()] }];
      },
    };
  }
  return {
    *read(count) {
      let indexes = readIndexes(indexReader, scratch, count, entries);
      for (const { lengths, size } of pagesOf(measure(dictionary, indexes, scratch.words))) {
        scratch.strings.length = 0;
        scratch.strings.reserve(size);
        lookUp(dictionary, indexes, lengths, scratch.strings.bytes);
        scratch.strings.length = size;
        indexes = indexes.subarray(lengths.length);
        yield* encodeStrings(field.storage, scratch, lengths);
      }
    },
  };
}
