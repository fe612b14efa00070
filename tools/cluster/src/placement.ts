import { join, resolve } from 'node:path';
import { HOST, isPortFree, reservePort } from '@thetis/testbed';
import type { ComposeService } from './compose-file';

export const CHECKOUT = resolve(import.meta.dirname, '../../..');

/** One container of a service, with its addresses and paths turned into this machine's. */
export interface Placed {
  readonly name: string;
  readonly service: ComposeService;
  readonly command: readonly string[];
  readonly environment: Readonly<Record<string, string>>;
  readonly healthCheck: readonly string[];
  /** By the port in the container. */
  readonly ports: ReadonlyMap<number, number>;
  /** By the path in the container. */
  readonly paths: ReadonlyMap<string, string>;
}

export async function place(services: readonly ComposeService[], directory: string): Promise<Placed[]> {
  const containers: Pick<Placed, 'name' | 'service' | 'ports' | 'paths'>[] = [];
  for (const service of services) {
    for (let replica = 1; replica <= service.deploy.replicas; replica++) {
      const name = `${service.name}-${replica}`;
      const paths = service.volumes.map(({ source = name, target }) => {
        return [target, join(source.startsWith('.') ? CHECKOUT : directory, source)] as const;
      });
      containers.push({ name, service, ports: await localPorts(service), paths: new Map(paths) });
    }
  }

  const localAddress = (address: string, host: string, port: string): string => {
    const local = containers.find(({ service }) => service.name === host)?.ports.get(Number(port));
    if (local === undefined) throw new Error(`No service of the compose file exposes ${address}`);
    return `${HOST}:${local}`;
  };
  return containers.map((container) => {
    const { service, ports, paths } = container;
    const localize = (text: string): string => {
      if (text === '0.0.0.0') return HOST;
      if (/^\d+$/.test(text)) return String(ports.get(Number(text)) ?? text);
      return paths.get(text) ?? text.replace(/(?<=^|@|\/\/)([a-z][\w-]*):(\d+)(?=$|\/)/g, localAddress);
    };
    return {
      ...container,
      command: service.command.map(localize),
      environment: Object.fromEntries(Object.entries(service.environment).map(([key, text]) => [key, localize(text)])),
      healthCheck: service.healthcheck.test.slice(1).map(localize),
    };
  });
}

async function localPorts({ name, expose, ports }: ComposeService): Promise<Map<number, number>> {
  const local = new Map<number, number>();
  for (const { inner, outer } of ports) {
    if (!(await isPortFree(HOST, outer))) throw new Error(`Port ${outer}, which ${name} publishes, is taken`);
    local.set(inner, outer);
  }
  for (const inner of expose) if (!local.has(inner)) local.set(inner, await reservePort());
  return local;
}
