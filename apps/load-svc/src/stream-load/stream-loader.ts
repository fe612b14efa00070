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
import { hasCode, messageOf, ThetisError, unsupported } from '@thetis/errors';
import { DelimitedReader } from '@thetis/formats';
import { type InternalTable, isView, loadedColumns } from '@thetis/schema';
import { LOGGER, type Logger } from '@thetis/service-kit';
import { isSketch } from '@thetis/types';
import { loadOptionsOf } from './load-options';
import { LoadProgress, type Outcome } from './load-progress';

@Injectable()
export class StreamLoader implements LoadService {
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
    const reply = await this.load(request, body, progress, context);
    const { Label: label, Status: status, NumberLoadedRows: rows, LoadTimeMs: ms } = reply;
    this.log.info({ queryId: context.queryId, database, table, label, status, rows, ms }, 'Stream load');
    return reply;
  }

  private async load(
    { database, table: name, headers, timeZone, bound }: StreamLoadRequest,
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

      const table = bound?.table ?? (await this.store.getTable({ database, name }, context));
      if (isView(table) || table.definition.asyncView)
        throw new ThetisError('invalid-query', `'${name}' is a view, and cannot be loaded`);
      reader = new DelimitedReader(format, bound?.mapping?.fieldCount ?? loadableColumns(table));
      progress.markPrepared();
      const rows = reader.read(progress.receive(body, context.signal));
      const receipt = await this.store.load(
        { ...bound, table, label: progress.label, clock: { now: Date.now() * 1000, timeZone } },
        rows,
        context,
      );
      const counts = { total: reader.rowCount, filtered: 0, receipt };
      return progress.reply({ Status: 'Success', Message: successMessage(receipt) }, counts);
    } catch (error) {
      if (hasCode(error, 'label-exists')) return progress.reply(labelTaken(error), { total: 0, filtered: 0 });
      if (!(error instanceof ThetisError) || error.code === 'internal')
        this.log.error({ err: error, queryId: caller.queryId }, 'Stream load');
      const total = reader?.rowCount ?? 0;
      const filtered = hasCode(error, 'invalid-data', 'out-of-range') ? Math.min(total, 1) : 0;
      return progress.reply({ Status: 'Fail', Message: failureMessage(error, reader) }, { total, filtered });
    } finally {
      clearTimeout(timer);
    }
  }
}

/** The number of fields in a row. A column that no field can fill needs a mapping, which only LOAD DATA has. */
function loadableColumns({ definition, name }: InternalTable): number {
  const columns = loadedColumns(definition);
  const sketch = columns.find(({ type }) => isSketch(type));
  if (sketch) throw unsupported(`Stream Load into the ${sketch.type.kind.toUpperCase()} column '${sketch.name}'`);
  if (definition.columns.some(({ hidden }) => hidden))
    throw unsupported(`Stream Load into '${name}', which has a sequence_type,`);
  return columns.length;
}

/** A client drops its batch on `FINISHED`, so that is said only when the store names the committed transaction. */
function labelTaken({ message }: ThetisError): Outcome {
  const ExistingJobStatus = /transaction \[\d+\]$/.test(message) ? 'FINISHED' : 'RUNNING';
  return { Status: 'Label Already Exists', ExistingJobStatus, Message: message };
}

function successMessage({ nulledValues }: LoadReceipt): string {
  if (nulledValues === 0) return 'OK';
  return `OK, but ${nulledValues} of the values did not convert to their column's type, and became NULL`;
}

/** The store counts rows, but the user looks for a line, and blank lines give no row. */
function failureMessage(error: unknown, reader: DelimitedReader | undefined): string {
  return messageOf(error).replace(/(?<=\)) at row (\d+)$/, (place, row: string) => {
    const line = reader?.lineNumbers.lineOf(Number(row));
    return line === undefined ? `${place}, not counting blank lines` : ` at line ${line}`;
  });
}
