import { randomUUID } from 'node:crypto';
import type { NodeInfo } from '@thetis/contracts';
import type { Directory, DirectoryParts } from './cluster';

/** The directory of a process that knows no node but itself. */
export function openDirectory({ settings, services, lifecycle }: DirectoryParts): Promise<Directory> {
  const incarnation = randomUUID();
  const self = (): NodeInfo => ({
    id: 1,
    key: incarnation,
    incarnation,
    services,
    role: 'mix',
    host: settings.host,
    rpcPort: lifecycle.portOf('rpc'),
    httpPort: lifecycle.portOf('http'),
    mysqlPort: lifecycle.portOf('mysql'),
    alive: true,
    draining: false,
  });
  return Promise.resolve({
    incarnation,
    start: () => Promise.resolve(),
    self: () => Promise.resolve(self()),
    nodes: () => [self()],
    refresh: () => Promise.resolve([self()]),
    onChange: () => () => undefined,
  });
}
