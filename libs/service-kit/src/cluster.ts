import type { NodeInfo, NodeService, ServiceName } from '@thetis/contracts';
import type { Lifecycle } from './lifecycle';
import type { Logger } from './logger';
import type { Settings } from './settings';
import type { ContractName, Contracts } from './transport';

export const CLUSTER = Symbol('Cluster');

/** A process's view of the installation. An embedded one is a cluster of one node. */
export interface Cluster {
  /** The services of this process. */
  readonly services: readonly ServiceName[];
  /** This node. Waits until it has registered. */
  self(signal: AbortSignal): Promise<NodeInfo>;
  /** The nodes as of the last heartbeat, dead ones too. It does no I/O. */
  nodes(): readonly NodeInfo[];
  /** Asks the registry now. */
  refresh(signal: AbortSignal): Promise<readonly NodeInfo[]>;
  /** Told when a node joins, dies, restarts or starts to drain. Gives the function that ends the telling. */
  onChange(listener: (nodes: readonly NodeInfo[]) => void): () => void;
  /** A client of one node. Calls to this node itself stay in the process. */
  client<Name extends ContractName>(contract: Name, node: NodeInfo): Contracts[Name];
}

/** What a process knows of the nodes, kept fresh by its heartbeats. */
export interface Directory extends Pick<Cluster, 'self' | 'nodes' | 'refresh' | 'onChange'> {
  /** This process's, by which it knows itself among the nodes. */
  readonly incarnation: string;
  /** Called once the ports are bound. */
  start(): Promise<void>;
}

export interface DirectoryParts {
  readonly settings: Settings;
  readonly services: readonly ServiceName[];
  readonly log: Logger;
  readonly lifecycle: Lifecycle;
  readonly registry: NodeService;
}
