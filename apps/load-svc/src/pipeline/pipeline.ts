import { Inject, Injectable } from '@nestjs/common';
import {
  type BeginLoadRequest,
  type BoundLoad,
  type CallContext,
  type LoadSpec,
  STORE_SERVICE,
  type StoreService,
} from '@thetis/contracts';
import { ThetisError, unsupported } from '@thetis/errors';
import {
  blocksToBytes,
  type DecodedBlock,
  decodeFile,
  decodeMessages,
  type DecodeOptions,
  decompress,
  type FileFormat,
  isColumnar,
  type Messages,
} from '@thetis/formats';
import { type InternalTable, type InternalView, isView } from '@thetis/schema';
import { bindLoad } from '@thetis/sql-binder';
import { INTERNAL, isDocument } from '@thetis/types';

const ABORT_MS = 10_000;
const MOST_WARNINGS = 10;

export interface BindRequest {
  readonly table: InternalTable | InternalView;
  readonly spec: LoadSpec;
  readonly format: FileFormat;
  /** Unless the spec has one. */
  readonly timeZone: string;
  readonly user?: string;
}

/** Where one body goes, and where it comes from. */
export interface PartRequest {
  readonly transactionId: number;
  readonly load: BoundLoad;
  /** The part takes the place of an earlier one of this name. */
  readonly name?: string;
  /** Names the file in messages, where a load has several. */
  readonly origin?: string;
  /** One for each of the spec's `pathColumns`. */
  readonly pathValues?: readonly (string | null)[];
}

type Source = Pick<PartRequest, 'load' | 'origin'>;

export interface PartReport {
  /** What the decoder found doubtful, though it loaded. */
  readonly warnings: readonly string[];
}

/** The way of every load's data into the store. Preparing and committing are the store's own methods. */
@Injectable()
export class Pipeline {
  constructor(@Inject(STORE_SERVICE) private readonly store: StoreService) {}

  /** Throws what is wrong with the spec. `now()` is this moment, so a job binds anew for each batch. */
  bind({ table, spec, format, timeZone, user = '' }: BindRequest): BoundLoad {
    if (isView(table) || table.definition.asyncView) {
      throw new ThetisError('invalid-query', `'${table.name}' is a view, and cannot be loaded`);
    }
    const { database } = table;
    const session = { timeZone, now: Date.now() * 1000, user, catalog: INTERNAL, database, connectionId: 0 };
    return bindLoad(spec, table, { session, format }).load;
  }

  /** Begins a load for `work` to fill and finish, and aborts it if `work` throws. */
  async run<Result>(
    request: BeginLoadRequest,
    context: CallContext,
    work: (begun: { readonly transactionId: number; readonly label: string }) => Promise<Result>,
  ): Promise<Result> {
    const begun = await this.store.beginLoad(request, context);
    try {
      return await work(begun);
    } catch (error) {
      await this.abort(request.database, begun.transactionId, context);
      throw error;
    }
  }

  /** Works when the caller's signal is aborted too. A store that is out of reach ends the load by its time limit. */
  async abort(database: string, transactionId: number, { queryId }: CallContext): Promise<void> {
    const context = { queryId, signal: AbortSignal.timeout(ABORT_MS) };
    await this.store.abortLoad({ database, transactionId }, context).catch(() => undefined);
  }

  /** `bytes` are those of one file, as it was saved. */
  async addFile(request: PartRequest, bytes: AsyncIterable<Uint8Array>, context: CallContext): Promise<PartReport> {
    const { format } = request.load;
    if (!isColumnar(format)) return this.addBlocks(request, this.decodeFile(request, bytes, context.signal), context);
    await this.send(request, decompress(bytes, format.compression), context);
    return { warnings: [] };
  }

  /** For `addBlocks`, which may take those of several CSV or JSON files as one part. */
  decodeFile(request: Source, bytes: AsyncIterable<Uint8Array>, signal: AbortSignal): AsyncIterable<DecodedBlock> {
    const { format, part } = request.load;
    if (isColumnar(format)) throw new Error('A Parquet or ORC file is a part by itself');
    return decodeFile(format, part.mapping.fields, bytes, signal, decodeOptionsOf(request));
  }

  /** For `addBlocks`. `origin` names the topic's partition. */
  decodeMessages(load: BoundLoad, messages: Messages, origin: string, signal: AbortSignal): Promise<DecodedBlock> {
    const { format, part } = load;
    if (isColumnar(format)) throw unsupported(`The format ${format.kind} in messages`);
    return decodeMessages(format, part.mapping.fields, messages, signal, decodeOptionsOf({ load, origin }));
  }

  async addBlocks(
    request: PartRequest,
    blocks: AsyncIterable<DecodedBlock> | Iterable<DecodedBlock>,
    context: CallContext,
  ): Promise<PartReport> {
    const warnings: string[] = [];
    async function* noting(): AsyncGenerator<DecodedBlock> {
      for await (const block of blocks) {
        if (warnings.length < MOST_WARNINGS) warnings.push(...(block.warnings ?? []));
        yield block;
      }
    }
    await this.send(request, blocksToBytes(noting()), context);
    return { warnings };
  }

  private send(request: PartRequest, body: AsyncIterable<Uint8Array>, context: CallContext): Promise<void> {
    const { transactionId, name, origin, load, pathValues: constants = [] } = request;
    const { mapping } = load.part;
    if (constants.length !== mapping.constants.length) throw new Error('Each column of the path needs a value');
    const part = { ...load.part, origin, mapping: { ...mapping, constants } };
    return this.store.addLoadPart({ transactionId, name, part }, body, context);
  }
}

function decodeOptionsOf({ load, origin }: Source): DecodeOptions {
  const { table, mapping, marksMissing } = load.part;
  const documents = table.definition.columns.filter(({ type }) => isDocument(type)).map(({ id }) => id);
  const documentFields = mapping.outputs.filter(({ column }) => documents.includes(column)).map(({ slot }) => slot);
  return { origin, marksMissing, documentFields, listed: load.listsFields };
}
