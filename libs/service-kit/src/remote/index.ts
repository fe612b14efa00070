import type { ServiceName } from '@thetis/contracts';
import type { Directory } from '../cluster';
import type { Lifecycle } from '../lifecycle';
import type { Logger } from '../logger';
import type { Settings } from '../settings';
import type { Transport } from '../transport';
import { Caller } from './caller';
import { linkKeyOf } from './link-security';
import { TIMING } from './protocol';
import { Router } from './router';
import { RpcListener } from './rpc-listener';

export interface NetworkParts {
  readonly service: ServiceName;
  readonly secret: string;
  readonly settings: Settings;
  readonly log: Logger;
  readonly lifecycle: Lifecycle;
  readonly local: Transport;
  readonly directory: () => Directory;
}

/** Serves this process's handlers to the other services, and gives the way to theirs. */
export async function joinNetwork(parts: NetworkParts): Promise<Router> {
  const { service, secret, log, lifecycle, local, directory } = parts;
  const key = await linkKeyOf(secret);
  const timing = TIMING;
  const self: Directory['self'] = (signal) => directory().self(signal);
  lifecycle.addListener('rpc', new RpcListener(key, { service, handlers: local, self, lifecycle, log, timing }));
  const caller = new Caller({ key, service, timing }, log);
  lifecycle.onClose(() => caller.close());
  return new Router({ ...parts, caller, timing });
}
