import type { CallContext, Streams } from './call';
import type { LoadRequest } from './store-service';

export const LOAD_SERVICE = 'load';

export interface StreamLoadRequest {
  readonly database: string;
  readonly table: string;
  /** The server's. Text that names another zone converts to its clock. */
  readonly timeZone: string;
  /** The HTTP headers, by lower-case name, without `authorization`. */
  readonly headers: Readonly<Record<string, string>>;
  /** For a load whose sender has bound its columns already, as LOAD DATA does. */
  readonly bound?: Pick<LoadRequest, 'table' | 'partitions' | 'mapping'>;
}

/** Doris's reply, field for field, and `NumberNulledValues`. */
export interface StreamLoadReply {
  /** -1 when nothing was committed. */
  readonly TxnId: number;
  readonly Label: string;
  readonly Comment: string;
  readonly TwoPhaseCommit: 'false';
  readonly Status: 'Success' | 'Fail' | 'Label Already Exists';
  readonly ExistingJobStatus?: 'RUNNING' | 'FINISHED';
  readonly Message: string;
  readonly NumberTotalRows: number;
  readonly NumberLoadedRows: number;
  readonly NumberFilteredRows: number;
  readonly NumberUnselectedRows: number;
  /** Values that did not convert to their column's type, and were stored as NULL. */
  readonly NumberNulledValues: number;
  readonly LoadBytes: number;
  readonly LoadTimeMs: number;
  readonly BeginTxnTimeMs: number;
  readonly StreamLoadPutTimeMs: number;
  readonly ReadDataTimeMs: number;
  readonly WriteDataTimeMs: number;
  readonly ReceiveDataTimeMs: number;
  readonly CommitAndPublishTimeMs: number;
}

/** Served by `load-svc`. */
export interface LoadService {
  /** A load that fails is a reply, not an error. It may leave `body` unread. */
  streamLoad(
    request: StreamLoadRequest,
    body: AsyncIterable<Uint8Array>,
    context: CallContext,
  ): Promise<StreamLoadReply>;
}

export const LOAD_STREAMS: Streams<LoadService> = { streamLoad: 'body' };
