import type { NodeInfo, ServiceName } from '@thetis/contracts';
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
