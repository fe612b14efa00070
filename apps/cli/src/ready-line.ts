import { isIPv6 } from 'node:net';
import type { ServiceName } from '@thetis/contracts';

interface Ports {
  readonly mysql: number;
  readonly http: number;
  readonly rpc: number;
}

export function readyLine(service: ServiceName | undefined, listenHost: string, ports: Ports): string {
  const host = ['0.0.0.0', '::'].includes(listenHost) ? '127.0.0.1' : listenHost;
  const address = (port: number): string => `${isIPv6(host) ? `[${host}]` : host}:${port}`;
  const takesSql = service === undefined || service === 'gateway';
  const ways = [
    ...(takesSql ? [`mysql -h ${host} -P ${ports.mysql} -u root`] : []),
    `http://${address(ports.http)}`,
    ...(service === undefined ? [] : [`rpc ${address(ports.rpc)}`]),
  ];
  return `Thetis ${takesSql ? '' : `${service} `}is ready: ${ways.join('  |  ')}`;
}
