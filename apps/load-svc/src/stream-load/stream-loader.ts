import { Inject, Injectable } from '@nestjs/common';
import {
  type CallContext,
  type LoadReceipt,
  type LoadService,
  STORE_SERVICE,
  type StoreService,
  type StreamLoadReply,
  type StreamLoadRequest,
} from '@thetis/contracts';
import { hasCode, messageOf, ThetisError } from '@thetis/errors';
import { DelimitedReader } from '@thetis/formats';
import { LOGGER, type Logger } from '@thetis/service-kit';
import { loadOptionsOf } from './load-options';
import { LoadProgress } from './load-progress';

@Injectable()
export class StreamLoader implements LoadService {
  /** The labels under way, each with its database. The store knows the committed ones. */
  private readonly running = new Set<string>();

  constructor(
    @Inject(STORE_SERVICE) private readonly store: StoreService,
    @Inject(LOGGER) private readonly log: Logger,
  ) {}

  async streamLoad(
    request: StreamLoadRequest,
    body: AsyncIterable<Uint8Array>,
    context: CallContext,
  ): Promise<StreamLoadReply> {
    const { database, table, headers } = request;
    const progress = new LoadProgress(headers.label || context.queryId, headers.comment ?? '');
    const key = JSON.stringify([database, progress.label]);
    if (this.running.has(key)) {
      const Message = `Label [${progress.label}] has already been used, by a load that is still running`;
      return progress.reply({ Status: 'Label Already Exists', ExistingJobStatus: 'RUNNING', Message }, NO_ROWS);
    }

    this.running.add(key);
    const reply = await this.load(request, body, progress, context).finally(() => this.running.delete(key));
    const { Label: label, Status: status, NumberLoadedRows: rows, LoadTimeMs: ms } = reply;
    this.log.info({ queryId: context.queryId, database, table, label, status, rows, ms }, 'Stream load');
    return reply;
  }

  private async load(
    { database, table: name, headers }: StreamLoadRequest,
    body: AsyncIterable<Uint8Array>,
    progress: LoadProgress,
    caller: CallContext,
  ): Promise<StreamLoadReply> {
    let reader: DelimitedReader | undefined;
    let timer: NodeJS.Timeout | undefined;
    try {
      const { format, timeoutSeconds } = loadOptionsOf(headers);
      const deadline = new AbortController();
      const timedOut = new ThetisError('timeout', `The load took longer than its timeout of ${timeoutSeconds} s`);
      timer = setTimeout(() => deadline.abort(timedOut), timeoutSeconds * 1000);
      const context = { ...caller, signal: AbortSignal.any([caller.signal, deadline.signal]) };

      const table = await this.store.getTable({ database, name }, context);
      reader = new DelimitedReader(format, table.columns.length);
      progress.markPrepared();
      const rows = reader.read(progress.receive(body, context.signal));
      const receipt = await this.store.load({ table, label: progress.label }, rows, context);
      const counts = { total: reader.rowCount, filtered: 0, receipt };
      return progress.reply({ Status: 'Success', Message: successMessage(receipt) }, counts);
    } catch (error) {
      if (hasCode(error, 'label-exists')) {
        const Message = `Label [${progress.label}] has already been used, by a load that has finished`;
        return progress.reply({ Status: 'Label Already Exists', ExistingJobStatus: 'FINISHED', Message }, NO_ROWS);
      }
      if (!(error instanceof ThetisError)) this.log.error({ err: error, queryId: caller.queryId }, 'Stream load');
      const total = reader?.rowCount ?? 0;
      const filtered = hasCode(error, 'invalid-data', 'out-of-range') ? Math.min(total, 1) : 0;
      return progress.reply({ Status: 'Fail', Message: failureMessage(error, reader) }, { total, filtered });
    } finally {
      clearTimeout(timer);
    }
  }
}

const NO_ROWS = { total: 0, filtered: 0 };

function successMessage({ nulledValues }: LoadReceipt): string {
  if (nulledValues === 0) return 'OK';
  return `OK, but ${nulledValues} of the values did not convert to their column's type, and became NULL`;
}

function failureMessage(error: unknown, _reader: DelimitedReader | undefined): string {
  return messageOf(error);
}
