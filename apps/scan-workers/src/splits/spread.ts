import type { Split } from '@thetis/connector-api';
import type { CallContext, NodeInfo, SplitTask } from '@thetis/contracts';
import type { Spool } from '@thetis/engine';
import { hasCode, ThetisError } from '@thetis/errors';
import { isLakeSplit } from '@thetis/lake';
import type { ScanSource } from '@thetis/sql-writer';
import type { ConnectorLease } from '../connector-pool';
import { inLanes, lanesOver } from '../in-lanes';
import type { SourceRead } from '../source-reads';
import { bundled } from './bundles';
import type { Crew } from './crew';
import { type Delivery, receive, sourceOfStep } from './delivery';
import { place } from './placement';
import type { SplitReader } from './split-reader';

/** Of one scan, on each worker: the source sends one while the engine works on the other. */
const SPLITS_AT_ONCE = 2;

/** Has the splits of one scan read by `workers`, and by others of the crew in place of those that are lost. */
export class Spread {
  private readonly shares: ReadonlyMap<NodeInfo, readonly Split[]>;

  constructor(
    private readonly splits: readonly Split[],
    workers: readonly NodeInfo[],
    private readonly crew: Crew,
    private readonly lease: ConnectorLease,
    private readonly local: SplitReader,
  ) {
    this.shares = new Map([...place(splits, workers)].map(([node, share]) => [node, bundled(share)]));
  }

  /** The rows come in the order of the splits, whoever read them. */
  async spool(read: SourceRead, spool: Spool, context: CallContext): Promise<ScanSource> {
    const shares = [...this.shares].filter(([, share]) => share.length > 0);
    // A step pays only by sending less, but a lake's files cannot be delivered without one.
    const staysHere = shares.every(([node]) => this.crew.isSelf(node)) && !this.splits.some(isLakeSplit);
    const step = staysHere ? undefined : read.step;
    const delivered = new Map<Split, Delivery>();
    const lanes = shares.flatMap(([node, share]) =>
      lanesOver(share, SPLITS_AT_ONCE, async (split, signal) => {
        const task = { split, step, catalogVersion: this.lease.version };
        delivered.set(split, await this.deliver(task, node, spool, { ...context, signal }));
      }),
    );
    await inLanes(lanes, context.signal);
    // A bundle takes the place of its files, which have no order.
    const splits = this.splits.some(isLakeSplit) ? [...delivered.keys()] : this.splits;
    const inOrder = splits.flatMap((split) => {
      const delivery = delivered.get(split);
      return delivery ? { split, delivery } : [];
    });
    if (!step) return this.local.sourceOf(read.request, inOrder, context.signal);
    return sourceOfStep(
      step,
      inOrder.map(({ delivery }) => delivery),
    );
  }

  /** One split after another, for a reader that passes rows on as they come. Those cannot be taken back. */
  async *stream(context: CallContext): AsyncGenerator<Uint8Array> {
    const planned = new Map([...this.shares].flatMap(([node, share]) => share.map((split) => [split, node] as const)));
    for (const split of this.splits) {
      const node = planned.get(split);
      if (node) yield* this.streamSplit({ split, catalogVersion: this.lease.version }, node, context);
    }
  }

  /** A split counts only once it is whole. What an attempt that fails has brought is thrown away. */
  private async deliver(task: SplitTask, planned: NodeInfo, spool: Spool, context: CallContext): Promise<Delivery> {
    const { split, step } = task;
    for (;;) {
      const node = this.crew.readerOf(task, planned);
      if (this.crew.isSelf(node)) return this.local.spool(this.lease.connector, task, spool, context);
      const attempt = spool.nested();
      try {
        const chunks = this.crew.fetch(node, task, context);
        return await receive(chunks, step ? 'parquet' : split.format, split.request, attempt, context.signal);
      } catch (error) {
        await attempt.remove();
        this.crew.strike(node, error, context);
      }
    }
  }

  private async *streamSplit(task: SplitTask, planned: NodeInfo, context: CallContext): AsyncGenerator<Uint8Array> {
    for (let begun = false; ;) {
      const node = this.crew.readerOf(task, planned);
      const chunks = this.crew.isSelf(node)
        ? this.local.read(this.lease.connector, task.split, context)
        : this.crew.fetch(node, task, context);
      try {
        for await (const chunk of chunks) {
          begun = true;
          yield chunk;
        }
        return;
      } catch (error) {
        if (begun && hasCode(error, 'unavailable')) {
          throw new ThetisError('unavailable', `A worker was lost after some of its rows were sent: ${error.message}`);
        }
        this.crew.strike(node, error, context);
      }
    }
  }
}
