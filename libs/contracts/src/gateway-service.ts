import type { Properties } from '@thetis/types';
import type { Method, Nothing } from './call';

export const GATEWAY_SERVICE = 'gateway';

/** A client's connection, as SHOW PROCESSLIST lists it. */
export interface ConnectionInfo {
  readonly id: number;
  readonly user: string;
  /** The client's host and port. */
  readonly address: string;
  /** Milliseconds since the epoch. */
  readonly loginTime: number;
  readonly catalog: string;
  readonly database?: string;
  /** Since its last command began or ended. */
  readonly seconds: number;
  readonly activity?: {
    readonly command: string;
    readonly queryId: string;
    readonly cancelling: boolean;
    /** Without its secrets. */
    readonly text: string;
  };
}

export interface KillRequest {
  readonly target: 'connection' | 'query';
  /** A connection's number, or a query id. */
  readonly id: number | string;
}

/** What one gateway asks of another. Each answers for itself only. */
export interface GatewayService {
  /** Statements are cut to `textLength` characters. */
  listConnections: Method<{ readonly textLength: number }, ConnectionInfo[]>;
  /** Gives whether the connection or the query is this gateway's. */
  kill: Method<KillRequest, boolean>;
  /** The values that ADMIN SET CONFIG has given to Doris's tuning keys. They are only kept to be shown. */
  getTuning: Method<Nothing, Properties>;
  changeTuning: Method<{ readonly values: Properties }>;
}
