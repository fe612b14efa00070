import { ByteSink } from '@thetis/formats';
import { Fault } from '../faults';
import { BitRuns } from '../streams/byte-runs';
import { Allowance, ByteStream } from '../streams/byte-stream';
import { chunksOf } from '../streams/chunks';
import type { Unpack } from '../streams/codecs';
import { IntegerReader, pairsFor } from '../streams/integer-reader';
import { decodeRunV1, decodeRunV2 } from '../streams/integer-runs';
import type { ColumnPlan, StreamKind, StripePlan } from './stripe-plan';

/** So few that a page's buffers stay in the processor's cache. */
export const PAGE_VALUES = 8192;

const [DIRECT, DICTIONARY, DIRECT_V2, DICTIONARY_V2] = [0, 1, 2, 3];

/** Where a page is made. A task's columns take turns with it. */
export class Scratch {
  readonly pairs = pairsFor(PAGE_VALUES);
  readonly morePairs = pairsFor(PAGE_VALUES);
  /** Room for values of 128 bits. */
  readonly words = new Int32Array(4 * PAGE_VALUES);
  readonly flags = new Uint8Array(PAGE_VALUES);
  readonly definitions = new Uint8Array(PAGE_VALUES);
  readonly repetitions = new Uint8Array(PAGE_VALUES);
  readonly encoded = new ByteSink();
  readonly strings = new ByteSink();
}

/** Opens the streams of a fetched stripe, each as often as it is asked for. */
export class StripeStreams {
  readonly scratch = new Scratch();
  readonly allowance = new Allowance();

  constructor(
    readonly plan: StripePlan,
    private readonly fetched: Uint8Array,
    private readonly unpack: Unpack | undefined,
  ) {}

  bytes(column: number, kind: StreamKind): ByteStream {
    const { offset, length } = this.planOf(column).streams[kind] ?? { offset: 0, length: 0 };
    return new ByteStream(chunksOf(this.fetched.subarray(offset, offset + length), this.unpack), this.allowance);
  }

  /** Nothing, if no value is NULL. */
  present(column: number): BitRuns | undefined {
    return this.planOf(column).streams.present && new BitRuns(this.bytes(column, 'present'));
  }

  integers(column: number, kind: StreamKind, sign: 'signed' | 'unsigned'): IntegerReader {
    const decodeRun = this.planOf(column).encoding >= DIRECT_V2 ? decodeRunV2 : decodeRunV1;
    return new IntegerReader(this.bytes(column, kind), decodeRun, sign === 'signed');
  }

  /** Nothing, if the column has no dictionary. */
  dictionarySize(column: number): number | undefined {
    const { encoding, dictionarySize } = this.planOf(column);
    return encoding === DICTIONARY || encoding === DICTIONARY_V2 ? dictionarySize : undefined;
  }

  private planOf(column: number): ColumnPlan {
    const plan = this.plan.columns.get(column);
    if (!plan) throw new RangeError(`Column ${column} was not planned`);
    if (![DIRECT, DICTIONARY, DIRECT_V2, DICTIONARY_V2].includes(plan.encoding))
      throw new Fault(`encoding ${plan.encoding} is not supported`, 'unsupported');
    return plan;
  }
}
