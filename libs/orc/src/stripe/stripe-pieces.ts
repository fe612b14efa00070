import { setImmediate } from 'node:timers/promises';
import { HAS_THREADS, runInThread } from '@thetis/formats';
import { placed } from '../faults';
import type { OrcField, OrcSource, OrcStripe, Writing } from '../orc-file';
import type { Piece } from './orc-thread';
import { planStripe, type StripePlan } from './stripe-plan';

const READ_BYTES = 8 << 20;
const READS_AT_ONCE = 4;
/** A stripe within both is decoded in a few milliseconds, and is not worth the way to a thread. */
const SMALL_BYTES = 16 << 10;
const SMALL_VALUES = 50_000;

async function* fetchRanges(source: OrcSource, { ranges }: StripePlan): AsyncGenerator<Uint8Array> {
  const pending: Promise<Uint8Array>[] = [];
  for (const { offset, length } of ranges) {
    for (let at = 0; at < length; at += READ_BYTES) {
      const read = source.read(offset + at, Math.min(READ_BYTES, length - at));
      // Its failure is thrown in its turn, which may never come.
      read.catch(() => undefined);
      if (pending.push(read) === READS_AT_ONCE) yield* pending.splice(0, 1);
    }
  }
  yield* pending;
}

/** Fetches the fields' streams, and has them decoded. */
export async function* stripePieces(
  source: OrcSource,
  writing: Writing,
  stripe: OrcStripe,
  fields: readonly OrcField[],
  signal: AbortSignal,
): AsyncGenerator<Piece> {
  signal.throwIfAborted();
  const plan = await planStripe(source, writing, stripe, fields).catch((error: unknown) => {
    throw placed(error, source.name, `stripe ${stripe.index}`);
  });
  const input = fetchRanges(source, plan);
  const isSmall = plan.size <= SMALL_BYTES && plan.rowCount * plan.columns.size <= SMALL_VALUES;
  if (HAS_THREADS && !isSmall) {
    yield* runInThread<Piece>({ entry: 'orc-thread', task: plan }, input, signal);
    return;
  }
  const { work } = await import('./orc-thread');
  for await (const piece of work.run(plan, input, signal)) {
    yield piece;
    // Few bytes may unpack to a great many, and timers and cancellations must still run.
    if (!piece.rowGroups) await setImmediate();
  }
}
