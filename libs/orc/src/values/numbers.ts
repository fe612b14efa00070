import { packBits } from '@thetis/formats';
import { Fault } from '../faults';
import type { OrcField } from '../orc-file';
import { BitRuns, ByteRuns } from '../streams/byte-runs';
import type { StripeStreams } from '../stripe/stripe-streams';
import { FIRST_GREGORIAN_DAY, prolepticDay } from './calendar';
import { ValueBounds } from './value-bounds';
import { plainValues, type ValueReader } from './value-reader';

export function booleanValues(streams: StripeStreams, { column }: OrcField): ValueReader {
  const bits = new BitRuns(streams.bytes(column, 'data'));
  const { flags, encoded } = streams.scratch;
  return {
    read(count) {
      bits.read(flags, count);
      encoded.length = 0;
      packBits(encoded, flags.subarray(0, count));
      return plainValues(count, encoded.view());
    },
  };
}

export function byteValues(streams: StripeStreams, { column }: OrcField): ValueReader {
  const runs = new ByteRuns(streams.bytes(column, 'data'));
  const { flags, words } = streams.scratch;
  const bounds = new ValueBounds();
  return {
    bounds,
    read(count) {
      runs.read(flags, count);
      const values = words.subarray(0, count);
      values.set(new Int8Array(flags.buffer, 0, count));
      bounds.seeWords(values);
      return plainValues(count, values);
    },
  };
}

/** The pairs as words, each of which must fit in one. */
export function narrow(pairs: Int32Array, words: Int32Array): Int32Array {
  let misfits = 0;
  for (let at = 0, count = words.length; at < count; at++) {
    const low = pairs[at << 1] ?? 0;
    misfits |= (pairs[(at << 1) | 1] ?? 0) ^ (low >> 31);
    words[at] = low;
  }
  if (misfits !== 0) throw new Fault('a number does not fit in 32 bits');
  return words;
}

function checkShorts(words: Int32Array): void {
  for (let at = 0; at < words.length; at++) {
    const word = words[at] ?? 0;
    if (word !== (word << 16) >> 16) throw new Fault('a number does not fit in 16 bits');
  }
}

function rebase(days: Int32Array): void {
  for (let at = 0; at < days.length; at++) {
    const day = days[at] ?? 0;
    if (day < FIRST_GREGORIAN_DAY) days[at] = prolepticDay(day);
  }
}

/** Of `short`, `int` and `date`. */
export function wordValues(streams: StripeStreams, { column, storage }: OrcField): ValueReader {
  const integers = streams.integers(column, 'data', 'signed');
  const { pairs, words } = streams.scratch;
  const isHybrid = storage === 'date' && streams.plan.writing.hybridCalendar;
  const bounds = new ValueBounds();
  return {
    bounds,
    read(count) {
      integers.read(pairs, count);
      const values = narrow(pairs, words.subarray(0, count));
      if (storage === 'short') checkShorts(values);
      if (isHybrid) rebase(values);
      bounds.seeWords(values);
      return plainValues(count, values);
    },
  };
}

export function longValues(streams: StripeStreams, { column }: OrcField): ValueReader {
  const integers = streams.integers(column, 'data', 'signed');
  const { pairs } = streams.scratch;
  const bounds = new ValueBounds();
  return {
    bounds,
    read(count) {
      integers.read(pairs, count);
      const values = pairs.subarray(0, 2 * count);
      bounds.seePairs(values);
      return plainValues(count, values);
    },
  };
}

/** The two formats store them alike. */
export function floatValues(streams: StripeStreams, { column, storage }: OrcField): ValueReader {
  const stream = streams.bytes(column, 'data');
  const { encoded } = streams.scratch;
  return {
    read(count) {
      encoded.length = 0;
      stream.copyTo(encoded, count * (storage === 'float' ? 4 : 8));
      return plainValues(count, encoded.view());
    },
  };
}
