import { Fault } from '../faults';
import { JAVA_WRITER, type OrcField } from '../orc-file';
import { numberAt, TWO_32 } from '../streams/pairs';
import type { StripeStreams } from '../stripe/stripe-streams';
import { FIRST_GREGORIAN_DAY, prolepticDay } from './calendar';
import { ValueBounds } from './value-bounds';
import { plainValues, type ValueReader } from './value-reader';
import { writerZone } from './writer-zone';

const YEAR_2015 = 1_420_070_400;
const DAY = 86_400;
/** As many as microseconds of 64 bits can count, with room for a zone. */
const MOST_SECONDS = 9e12;
/** By the low three bits of the nanoseconds, which count the zeros that were cut off. */
const ZEROS = [1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8];

/**
 * Seconds since 2015 began in the writer's zone, and nanoseconds. They become microseconds of the writer's wall clock,
 * or of UTC for an instant.
 */
export function timestampValues(streams: StripeStreams, { column, instant }: OrcField): ValueReader {
  const { writing } = streams.plan;
  const { pairs, morePairs } = streams.scratch;
  const secondsReader = streams.integers(column, 'data', 'signed');
  const nanosReader = streams.integers(column, 'secondary', 'unsigned');
  const zone = writerZone(instant ? 'UTC' : streams.plan.writerZone, writing.writer === JAVA_WRITER);
  const epoch = YEAR_2015 - zone.offsetAt(YEAR_2015 - zone.offsetAt(YEAR_2015));
  const julianEnd = writing.hybridCalendar ? FIRST_GREGORIAN_DAY * DAY : -Infinity;
  const bounds = new ValueBounds();

  function convert(end: number): void {
    for (let at = 0; at < end; at += 2) {
      // PyArrow writes negative nanoseconds before 1970.
      const nanos = Math.floor(numberAt(morePairs, at) / 8) * (ZEROS[(morePairs[at] ?? 0) & 7] ?? 1);
      let seconds = numberAt(pairs, at) + epoch;
      if (Math.abs(nanos) >= 1e9) throw new Fault('a timestamp has more than a second of nanoseconds');
      if (Math.abs(seconds) > MOST_SECONDS) throw new Fault('a timestamp is out of range', 'out-of-range');
      // Writers divide milliseconds, which rounds towards 1970.
      if (seconds < 0 && nanos >= 1e6) seconds--;
      seconds += zone.offsetAt(nanos < 0 ? seconds - 1 : seconds);
      if (seconds < julianEnd) {
        const day = Math.floor(seconds / DAY);
        seconds += (prolepticDay(day) - day) * DAY;
      }
      // The low half is exact modulo 2^32, and the rounded product is near enough to give the high one.
      const micros = Math.floor(nanos / 1000);
      const low = (Math.imul(seconds, 1e6) + micros) | 0;
      pairs[at] = low;
      pairs[at + 1] = Math.floor((seconds * 1e6 + micros - (low >>> 0)) / TWO_32 + 0.5);
    }
  }

  return {
    bounds,
    read(count) {
      secondsReader.read(pairs, count);
      nanosReader.read(morePairs, count);
      convert(2 * count);
      const values = pairs.subarray(0, 2 * count);
      bounds.seePairs(values);
      return plainValues(count, values);
    },
  };
}
