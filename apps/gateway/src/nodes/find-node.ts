import type { NodeInfo } from '@thetis/contracts';
import { ThetisError } from '@thetis/errors';
import type { AlterSystemStatement } from '@thetis/sql-parser';
import { addressOf, isGateway, isWorker } from './peers';

type Kind = AlterSystemStatement['among'];

const KINDS: Readonly<Record<Kind, (node: NodeInfo) => boolean>> = {
  backend: isWorker,
  frontend: isGateway,
  service: () => true,
};

function namesOf(node: NodeInfo): string[] {
  const ports = [node.rpcPort, node.httpPort, node.mysqlPort ?? 0].filter((port) => port !== 0);
  return [String(node.id), ...ports.map((port) => addressOf(node, port).toLowerCase())];
}

/** `name` is an id, or a host with any of the node's ports. */
export function nodesNamed(name: string, kind: Kind, nodes: readonly NodeInfo[]): NodeInfo[] {
  return nodes.filter((node) => KINDS[kind](node) && namesOf(node).includes(name.trim().toLowerCase()));
}

export function findNode(name: string, kind: Kind, nodes: readonly NodeInfo[]): NodeInfo {
  const found = nodesNamed(name, kind, nodes);
  const [only] = found;
  if (only === undefined) {
    const advice = `give an id or "host:port" from SHOW ${kind.toUpperCase()}S`;
    throw new ThetisError('invalid-argument', `Unknown ${kind} '${name}': ${advice}`);
  }
  if (found.length > 1) {
    const ids = found.map(({ id }) => id).join(' and ');
    throw new ThetisError('invalid-argument', `The ${kind}s ${ids} all have the address '${name}': give an id`);
  }
  return only;
}
