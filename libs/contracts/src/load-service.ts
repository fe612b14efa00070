import type { CallContext } from './call';

export const LOAD_SERVICE = 'load';

export interface StreamLoadRequest {
  readonly database: string;
  readonly table: string;
  /** The HTTP headers, by lower-case name, without `authorization`. */
  readonly headers: Readonly<Record<string, string>>;
}

/** Doris's reply, field for field. */
export interface StreamLoadReply {
  readonly Status: 'Success' | 'Fail' | 'Label Already Exists';
  readonly Message: string;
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
