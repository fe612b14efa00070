import { Readable } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import { untilAborted } from '@thetis/errors';
import { HAS_THREADS, runInThread, type WrittenChunk } from '@thetis/formats';
import { placed } from '../faults';
import type { OrcField, OrcSource, OrcStripe, Writing } from '../orc-file';
import type { Piece } from './orc-thread';
import { rowGroupSizes } from './row-groups';
import { planStripe, type StripePlan } from './stripe-plan';

const READ_BYTES = 8 << 20;
const READS_AT_ONCE = 4;
/** A task within both is decoded in a few milliseconds, and is not worth the way to a thread. */
const SMALL_BYTES = 16 << 10;
const SMALL_VALUES = 50_000;

type Pieces = AsyncIterator<Piece, undefined>;

/** Into memory that can be given to a thread. */
async function fetchRanges(
  source: OrcSource,
  { ranges, size }: StripePlan,
  signal: AbortSignal,
): Promise<Uint8Array<ArrayBuffer>> {
  const fetched = Buffer.allocUnsafeSlow(size);
  function* reads(): Generator<{ offset: number; length: number; to: number }> {
    let to = 0;
    for (const { offset, length } of ranges) {
      for (let at = 0; at < length; at += READ_BYTES)
        yield { offset: offset + at, length: Math.min(READ_BYTES, length - at), to: to + at };
      to += length;
    }
  }
  // A failure closes the generator, which ends the other loops too.
  const left = reads();
  const readInTurn = async (): Promise<void> => {
    for (const { offset, length, to } of left) {
      signal.throwIfAborted();
      let filled = 0;
      for await (const bytes of source.stream?.(offset, length) ?? [await source.read(offset, length)]) {
        fetched.set(bytes, to + filled);
        filled += bytes.length;
      }
      if (filled !== length) throw new RangeError(`${source.name} gave ${filled} bytes for ${length}`);
    }
  };
  await untilAborted(Promise.all(Array.from({ length: READS_AT_ONCE }, readInTurn)), signal);
  return fetched;
}

async function* decode(source: OrcSource, plan: StripePlan, signal: AbortSignal): AsyncGenerator<Piece> {
  const task = { plan, fetched: await fetchRanges(source, plan, signal) };
  const isSmall = plan.size <= SMALL_BYTES && plan.rowCount * plan.columns.size <= SMALL_VALUES;
  if (HAS_THREADS && !isSmall) {
    yield* runInThread<Piece>({ entry: 'orc-thread', task, moved: [task.fetched.buffer] }, [], signal);
    return;
  }
  const { decodeStripe } = await import('./orc-thread');
  for await (const piece of decodeStripe(task, signal)) {
    yield piece;
    // Few bytes may unpack to a great many, and timers and cancellations must still run.
    if (!piece.rowGroup) await setImmediate();
  }
}

/** A thread then decodes as many pieces before their turn as its port takes. */
function runAhead(pieces: AsyncIterable<Piece>, signal: AbortSignal): Pieces {
  const ahead = Readable.from(pieces, { highWaterMark: 1 });
  const stop = (): unknown => ahead.destroy(signal.reason as Error);
  signal.addEventListener('abort', stop);
  ahead.once('close', () => signal.removeEventListener('abort', stop));
  // Its failure is thrown in its turn, which may never come.
  ahead.on('error', () => undefined).read(0);
  return ahead[Symbol.asyncIterator]();
}

/** Each share gives its chunks of a row group in turn. */
async function* joinShares(started: Promise<Pieces[]>, stripeRows: number): AsyncGenerator<Piece> {
  const shares = await started;
  for (const rowCount of rowGroupSizes(stripeRows)) {
    const chunks: (readonly WrittenChunk[])[] = [];
    for (const [turn, share] of shares.entries()) {
      while (chunks.length === turn) {
        const { value: piece } = await share.next();
        if (!piece) throw new RangeError('A share of a stripe lacks a row group');
        if (piece.rowGroup) chunks.push(piece.rowGroup.chunks);
        yield {
          bytes: piece.bytes,
          rowGroup: chunks.length === shares.length ? { rowCount, chunks: chunks.flat() } : undefined,
        };
      }
    }
  }
  for (const share of shares) await share.next();
}

/** Starts at once to fetch the fields' streams and to decode them. Unless all is taken, `signal` must end it. */
export function startStripe(
  source: OrcSource,
  writing: Writing,
  stripe: OrcStripe,
  fields: readonly OrcField[],
  signal: AbortSignal,
): AsyncIterable<Piece> {
  const started = planStripe(source, writing, stripe, fields).then(
    (plans) => plans.map((plan) => runAhead(decode(source, plan, signal), signal)),
    (error: unknown) => {
      throw placed(error, source.name, `stripe ${stripe.index}`);
    },
  );
  started.catch(() => undefined);
  return joinShares(started, stripe.rowCount);
}
