import { NODE_SERVICE, type ServiceName, WORKER_SERVICE } from '@thetis/contracts';
import { ThetisError } from '@thetis/errors';
import type { Cluster, Directory, DirectoryParts } from './cluster';
import { coordinatorOf } from './coordinator';
import { openDirectory } from './nodes';
import type { Router } from './remote/router';
import { createClient, type Transport } from './transport';

export type ProcessParts = Omit<DirectoryParts, 'registry'>;

export interface OpenCluster {
  readonly cluster: Cluster;
  /** Carries the calls of injected clients. */
  readonly routed: Transport;
}

/** An embedded process never loads the network's code. */
async function routerOf(parts: ProcessParts, local: Transport, directory: () => Directory): Promise<Router> {
  const [service] = parts.services as [ServiceName];
  const { clusterSecret: secret } = parts.settings;
  if (secret === undefined) throw new ThetisError('startup', `${service} needs --cluster-secret`);
  const { joinNetwork } = await import('./remote');
  return joinNetwork({ ...parts, service, secret, local, directory });
}

/** `local` reaches the handlers of this process. */
export async function openCluster(parts: ProcessParts, local: Transport): Promise<OpenCluster> {
  const { services, lifecycle } = parts;
  // The network opens first, and so closes last: after the directory's farewell.
  const router = services.length === 1 ? await routerOf(parts, local, () => directory) : undefined;
  const directory: Directory = await openDirectory({ ...parts, registry: createClient(router ?? local, NODE_SERVICE) });
  lifecycle.onReady(() => directory.start());
  const cluster: Cluster = {
    services,
    self: (signal) => directory.self(signal),
    nodes: () => directory.nodes(),
    refresh: (signal) => directory.refresh(signal),
    onChange: (listener) => directory.onChange(listener),
    client: (contract, node) => createClient(router?.to(node) ?? local, contract),
  };
  if (router === undefined) return { cluster, routed: local };

  const coordinator = coordinatorOf(cluster);
  const call: Transport['call'] = (contract, method, args) =>
    contract === WORKER_SERVICE && method === 'execute'
      ? coordinator.execute(...(args as Parameters<typeof coordinator.execute>))
      : router.call(contract, method, args);
  return { cluster, routed: { call } };
}
