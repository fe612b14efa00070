import type { Method, Nothing } from './call';

export const NODE_SERVICE = 'nodes';

export const SERVICE_NAMES = ['gateway', 'catalog-svc', 'load-svc', 'stats-svc', 'scan-workers'] as const;

export type ServiceName = (typeof SERVICE_NAMES)[number];

/** The `mix` worker owns the internal store. */
export type WorkerRole = 'mix' | 'computation';

/** Where the other nodes and the clients reach a node. An embedded one has the `rpcPort` 0. */
export interface NodeAddress {
  readonly host: string;
  readonly rpcPort: number;
  readonly httpPort: number;
  readonly mysqlPort?: number;
}

/** Measured anew every few seconds. */
export interface NodeUsage {
  readonly residentBytes: number;
  /** Of the file system that holds the data directory. */
  readonly diskTotalBytes: number;
  readonly diskFreeBytes: number;
  /** The files of the internal store; 0 on any node but the `mix` worker. */
  readonly dataBytes: number;
  /** The calls and statements under way. */
  readonly runningWork: number;
}

/** What a process says of itself. Instants are milliseconds since the epoch. */
export interface NodeReport extends NodeAddress {
  /** Kept in its data directory, so it outlives a restart. */
  readonly key: string;
  /** New at each start. */
  readonly incarnation: string;
  /** How often its data directory has joined as the `mix` worker. An old copy of the directory lags behind. */
  readonly generation?: number;
  /** All five in an embedded installation, and otherwise one. */
  readonly services: readonly ServiceName[];
  /** Only with `scan-workers`. */
  readonly role?: WorkerRole;
  /** The package's, such as `0.1.0`. */
  readonly version: string;
  readonly dataDir: string;
  readonly startedAt: number;
  readonly cores: number;
  /** Of its machine, or of its container if that has less. */
  readonly memoryBytes: number;
  readonly usage: NodeUsage;
}

export interface NodeInfo extends NodeReport {
  /** Given by the registry, and never given again. The first is 1. */
  readonly id: number;
  readonly alive: boolean;
  /** It finishes its work and gets no more, because it is stopping or has been decommissioned. */
  readonly draining: boolean;
  readonly decommissioned: boolean;
  /** It is dead because it was shut down. */
  readonly stopped: boolean;
  readonly lastHeartbeatAt: number;
  /** The heartbeats that have failed to come since the last. */
  readonly missedHeartbeats: number;
  /** Why it counts as dead; otherwise empty. */
  readonly problem: string;
}

export interface NodeDirectory {
  /** Names the metadata database, and so the installation. A positive 31-bit number, as Doris's ClusterId is. */
  readonly installation: number;
  /** Changes when a node joins, dies, restarts, drains or is removed, but not with its usage. */
  readonly revision: string;
  /** In the order of their ids. */
  readonly nodes: readonly NodeInfo[];
}

export interface Heartbeat {
  readonly report: NodeReport;
  /** The one that its data directory has joined, if any. */
  readonly installation?: number;
  readonly state: 'serving' | 'stopping' | 'stopped';
  /** The directory that it has. While that is current the reply is held back, until the next heartbeat is due. */
  readonly revision?: string;
}

export type HeartbeatReply =
  | { readonly kind: 'accepted'; readonly directory: NodeDirectory }
  /** For good: the node stops. */
  | { readonly kind: 'refused'; readonly reason: string };

/** The registry of processes, served by `catalog-svc`. A change of several nodes is made to all or to none. */
export interface NodeService {
  heartbeat: Method<Heartbeat, HeartbeatReply>;
  getDirectory: Method<Nothing, NodeDirectory>;
  /** Computation workers get no more work, and are dropped once they are idle. */
  decommission: Method<{ readonly ids: readonly number[] }>;
  cancelDecommission: Method<{ readonly ids: readonly number[] }>;
  /** At once, and for good. The `mix` worker needs `force`, which is `DROPP`, and must be dead. */
  dropNodes: Method<{ readonly ids: readonly number[]; readonly force: boolean }>;
  /** `count` ids from `first` on. A durable counter gives them: from 1 to 2^31 - 1, and then from 1 again. */
  reserveConnectionIds: Method<{ readonly count: number }, { readonly first: number }>;
}
