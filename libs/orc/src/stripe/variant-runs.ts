import { Fault } from '../faults';
import type { OrcField } from '../orc-file';
import { ByteRuns } from '../streams/byte-runs';
import type { StripeStreams } from './stripe-streams';

const one = new Uint8Array(1);

/** For each of a union's values, whether it is of one variant. It is read as a `present` stream is. */
export class VariantRuns {
  private readonly tags: ByteRuns;
  private readonly tag: number;
  private readonly variantCount: number;

  constructor(streams: StripeStreams, { column, members }: OrcField, variant: OrcField) {
    this.tags = new ByteRuns(streams.bytes(column, 'data'));
    // The first member is the tag.
    this.tag = members.indexOf(variant) - 1;
    this.variantCount = members.length - 1;
  }

  next(): number {
    return this.read(one, 1);
  }

  /** Writes a 0 or a 1 for each, and counts the ones. */
  read(out: Uint8Array, count: number): number {
    this.tags.read(out, count);
    let ones = 0;
    for (let at = 0; at < count; at++) {
      const tag = out[at] ?? 0;
      if (tag >= this.variantCount) throw new Fault("a union's tag names none of its types");
      ones += out[at] = Number(tag === this.tag);
    }
    return ones;
  }
}
