import type { LoadReceipt, StreamLoadReply } from '@thetis/contracts';
import { untilAborted } from '@thetis/service-kit';

export type Outcome = Pick<StreamLoadReply, 'Status' | 'ExistingJobStatus' | 'Message'>;

interface RowCounts {
  readonly total: number;
  readonly filtered: number;
  readonly receipt?: LoadReceipt;
}

/** Measures one load, for its reply. */
export class LoadProgress {
  private readonly startedAt = performance.now();
  private preparedAt: number | undefined;
  private firstReadAt: number | undefined;
  private lastReadAt: number | undefined;
  private waitedMs = 0;
  private bytes = 0;

  constructor(
    readonly label: string,
    private readonly comment: string,
  ) {}

  markPrepared(): void {
    this.preparedAt = performance.now();
  }

  /** Passes the body on. An abort ends even a read that waits for a silent client. */
  async *receive(body: AsyncIterable<Uint8Array>, signal: AbortSignal): AsyncGenerator<Uint8Array> {
    const chunks = body[Symbol.asyncIterator]();
    for (;;) {
      const askedAt = performance.now();
      this.firstReadAt ??= askedAt;
      const next = await untilAborted(chunks.next(), signal).finally(() => {
        this.lastReadAt = performance.now();
        this.waitedMs += this.lastReadAt - askedAt;
      });
      if (next.done) return;
      this.bytes += next.value.length;
      yield next.value;
    }
  }

  reply(outcome: Outcome, { total, filtered, receipt }: RowCounts): StreamLoadReply {
    const now = performance.now();
    const { startedAt, preparedAt = now, firstReadAt = now, lastReadAt = now } = this;
    return {
      TxnId: receipt?.transactionId ?? -1,
      Label: this.label,
      Comment: this.comment,
      TwoPhaseCommit: 'false',
      ...outcome,
      NumberTotalRows: total,
      NumberLoadedRows: receipt?.rows ?? 0,
      NumberFilteredRows: filtered,
      NumberUnselectedRows: 0,
      NumberNulledValues: receipt?.nulledValues ?? 0,
      LoadBytes: this.bytes,
      LoadTimeMs: Math.round(now - startedAt),
      BeginTxnTimeMs: Math.round(firstReadAt - preparedAt),
      StreamLoadPutTimeMs: Math.round(preparedAt - startedAt),
      ReadDataTimeMs: Math.round(this.waitedMs),
      WriteDataTimeMs: Math.round(now - firstReadAt),
      ReceiveDataTimeMs: Math.round(lastReadAt - firstReadAt),
      CommitAndPublishTimeMs: receipt === undefined ? 0 : Math.round(now - lastReadAt),
    };
  }
}
