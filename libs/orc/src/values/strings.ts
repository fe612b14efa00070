import { isUtf8 } from 'node:buffer';
import { type ByteSink, packLengths } from '@thetis/formats';
import { Fault, megabytes, overLimit } from '../faults';
import { MAX_STRING_BYTES } from '../limits';
import type { OrcField, Storage } from '../orc-file';
import type { IntegerReader } from '../streams/integer-reader';
import type { Scratch, StripeStreams } from '../stripe/stripe-streams';
import { narrow } from './numbers';
import { type EncodedValues, plainValues, type ValueReader } from './value-reader';

const PAGE_BYTES = 4 << 20;
const SPACE = 0x20;
const UUID_BYTES = 16;

/** They lie in the scratch's words. */
export function readLengths(reader: IntegerReader, { pairs, words }: Scratch, count: number): Int32Array {
  reader.read(pairs, count);
  return narrow(pairs, words.subarray(0, count));
}

/** Cuts strings into pages, each with at least one. */
export function* pagesOf(lengths: Int32Array): Generator<{ lengths: Int32Array; size: number }> {
  for (let from = 0; from < lengths.length;) {
    const { to, size } = pageFrom(lengths, from);
    yield { lengths: lengths.subarray(from, to), size };
    from = to;
  }
}

function pageFrom(lengths: Int32Array, from: number): { to: number; size: number } {
  let [to, size] = [from, 0];
  while (to < lengths.length && size < PAGE_BYTES) {
    const length = lengths[to++] ?? 0;
    if (length < 0) throw new Fault('a length is negative');
    if (length > MAX_STRING_BYTES) throw overLimit('a string', megabytes(MAX_STRING_BYTES));
    size += length;
  }
  return { to, size };
}

/** The whole may be valid while a character is split between two strings. */
function checkUtf8(bytes: Uint8Array, lengths: Int32Array): void {
  let isSplit = false;
  for (let index = 0, at = 0; at < bytes.length; at += lengths[index++] ?? 0)
    if (((bytes[at] ?? 0) & 0xc0) === 0x80) isSplit = true;
  if (isSplit || !isUtf8(bytes)) throw new Fault('a string is not valid UTF-8');
}

function unpad(strings: ByteSink, lengths: Int32Array): void {
  const { bytes } = strings;
  let [from, to] = [0, 0];
  for (let index = 0; index < lengths.length; index++) {
    const next = from + (lengths[index] ?? 0);
    let end = next;
    while (end > from && bytes[end - 1] === SPACE) end--;
    lengths[index] = end - from;
    while (from < end) bytes[to++] = bytes[from++] ?? 0;
    from = next;
  }
  strings.length = to;
}

/** Checks strings that lie end to end, and takes the padding off a `char`'s. */
export function settleStrings(storage: Storage, strings: ByteSink, lengths: Int32Array): void {
  if (storage === 'uuid' && lengths.some((length) => length !== UUID_BYTES))
    throw new Fault('a UUID is not of 16 bytes');
  if (storage === 'string' || storage === 'char') checkUtf8(strings.view(), lengths);
  if (storage === 'char') unpad(strings, lengths);
}

/** The strings in the scratch as a page. This encoding takes them as they lie, with no work for each byte. */
export function encodeStrings(storage: Storage, { strings, encoded }: Scratch, lengths: Int32Array): EncodedValues[] {
  if (storage === 'uuid') return plainValues(lengths.length, strings.view());
  encoded.length = 0;
  packLengths(encoded, lengths);
  return [{ count: lengths.length, encoding: 'lengths-first', parts: [encoded.view(), strings.view()] }];
}

export function directStrings(streams: StripeStreams, { column, storage }: OrcField): ValueReader {
  const data = streams.bytes(column, 'data');
  const lengthReader = streams.integers(column, 'length', 'unsigned');
  const { scratch } = streams;
  return {
    *read(count) {
      for (const { lengths, size } of pagesOf(readLengths(lengthReader, scratch, count))) {
        scratch.strings.length = 0;
        data.copyTo(scratch.strings, size);
        settleStrings(storage, scratch.strings, lengths);
        yield* encodeStrings(storage, scratch, lengths);
      }
    },
  };
}
