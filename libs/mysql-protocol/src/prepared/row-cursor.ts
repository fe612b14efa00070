import { EventEmitter, once } from 'node:events';
import { ThetisError } from '@thetis/errors';
import { ROW_HEADER_BYTES, type RowBatch } from '@thetis/formats';

/** Cuts a batch after `count` rows. */
function cut({ rowCount, bytes }: RowBatch, count: number): [RowBatch, RowBatch] {
  let at = 0;
  for (let row = 0; row < count; row++) at += ROW_HEADER_BYTES + bytes.readUInt32LE(at);
  return [
    { rowCount: count, bytes: bytes.subarray(0, at) },
    { rowCount: rowCount - count, bytes: bytes.subarray(at) },
  ];
}

/** Rows that a client fetches some at a time. Their statement waits between fetches, unless it has to make way. */
export class RowCursor {
  private readonly changes = new EventEmitter();
  private batches: RowBatch[] = [];
  /** How many bytes the statement may run ahead of the client, once it has to make way. */
  private allowance: number | undefined;
  private closed = false;
  private ending: { readonly failure?: unknown } | undefined;
  heldBytes = 0;

  /** Takes the statement's rows. `opened` is called once it is known that the statement did not fail at its start. */
  async fill(batches: AsyncIterable<RowBatch>, signal: AbortSignal, opened: () => void): Promise<void> {
    let isFirst = true;
    for await (const batch of batches) {
      this.batches.push(batch);
      this.heldBytes += batch.bytes.length;
      if (isFirst) opened();
      isFirst = false;
      if (this.heldBytes > (this.allowance ?? Infinity)) {
        const remedy = 'fetch them before you run another statement on its connection';
        throw new ThetisError('limit-exceeded', `The cursor had too many rows left to keep: ${remedy}`);
      }
      this.changes.emit('change');
      while (this.batches.length > 0 && this.allowance === undefined && !this.closed) {
        await once(this.changes, 'change', { signal }).catch(() => signal.throwIfAborted());
      }
      if (this.closed) return;
    }
    if (isFirst) opened();
  }

  /** To be called when the statement is over. */
  end(ending: { readonly failure?: unknown }): void {
    this.ending = ending;
    if ('failure' in ending) this.discard();
    this.changes.emit('change');
  }

  /** The next rows, at most `count`, or nothing after the last. Throws what the statement failed with. */
  async take(count: number): Promise<RowBatch | undefined> {
    if (!(await this.hasRows())) return undefined;
    const [first, ...others] = this.batches as [RowBatch, ...RowBatch[]];
    const [taken, rest] = cut(first, Math.min(count, first.rowCount));
    this.batches = rest.rowCount > 0 ? [rest, ...others] : others;
    this.heldBytes -= taken.bytes.length;
    this.changes.emit('change');
    return taken;
  }

  async hasRows(): Promise<boolean> {
    while (this.batches.length === 0 && !this.ending) await once(this.changes, 'change');
    if (this.ending && 'failure' in this.ending) throw this.ending.failure;
    return this.batches.length > 0;
  }

  /** Lets the statement run to its end, so that another can. If its rows pass `allowance` bytes, the cursor fails. */
  async makeWay(allowance: number): Promise<void> {
    this.allowance = allowance;
    await this.ended();
  }

  async close(): Promise<void> {
    this.closed = true;
    await this.ended();
    this.discard();
  }

  private async ended(): Promise<void> {
    this.changes.emit('change');
    while (!this.ending) await once(this.changes, 'change');
  }

  private discard(): void {
    this.batches = [];
    this.heldBytes = 0;
  }
}
