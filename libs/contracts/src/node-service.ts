import type { Method, Nothing } from './call';

export const NODE_SERVICE = 'nodes';

export const SERVICE_NAMES = ['gateway', 'catalog-svc', 'load-svc', 'stats-svc', 'scan-workers'] as const;

export type ServiceName = (typeof SERVICE_NAMES)[number];

/** The `mix` worker owns the internal store. */
export type WorkerRole = 'mix' | 'computation';

/** What a process says of itself. */
export interface NodeReport {
  /** Kept in its data directory, so it outlives a restart. */
  readonly key: string;
  /** New at each start. */
  readonly incarnation: string;
  /** All five in an embedded installation, and otherwise one. */
  readonly services: readonly ServiceName[];
  readonly role?: WorkerRole;
  /** Where the other nodes reach it. */
  readonly host: string;
  readonly rpcPort: number;
  readonly httpPort: number;
  readonly mysqlPort?: number;
}

export interface NodeInfo extends NodeReport {
  /** Given by the registry, and never given again. */
  readonly id: number;
  readonly alive: boolean;
  /** It finishes its work and gets no more, because it is stopping or has been decommissioned. */
  readonly draining: boolean;
}

/** The registry of processes, served by `catalog-svc`. */
export interface NodeService {
  listNodes: Method<Nothing, NodeInfo[]>;
}
