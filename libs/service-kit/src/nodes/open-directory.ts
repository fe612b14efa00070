import { ThetisError } from '@thetis/errors';
import type { Directory, DirectoryParts } from '../cluster';
import { advertisedHost } from './advertised-host';
import { Membership } from './membership';
import { productVersion } from './product-version';

/** Ties a process's membership to its life: it joins when its ports are bound, and says so when it stops. */
export async function openDirectory({ lifecycle, ...parts }: DirectoryParts): Promise<Directory> {
  const { settings, services } = parts;
  const runsRegistry = services.includes('catalog-svc');
  const runningWork = (): number => lifecycle.runningCount;
  const membership = await Membership.open({ ...parts, version: productVersion(), runningWork });
  void membership.refused.then((error) => lifecycle.fail(error));
  lifecycle.addHealthCheck('registry', () => {
    if (membership.problem !== undefined) throw new ThetisError('unavailable', membership.problem);
  });
  // The registry's own node has nobody to tell, and its statements that still run need its worker.
  lifecycle.onStopping(() => (runsRegistry ? membership.fallSilent() : membership.drain()));
  lifecycle.onClose(() => membership.leave());

  return Object.assign(membership, {
    async start(): Promise<void> {
      const firstAnswer = membership.join({
        host: advertisedHost(settings),
        rpcPort: lifecycle.portOf('rpc'),
        httpPort: lifecycle.portOf('http'),
        mysqlPort: services.includes('gateway') ? lifecycle.portOf('mysql') : undefined,
      });
      if (!runsRegistry) return;
      const refusal = await firstAnswer;
      if (refusal !== undefined) throw refusal;
    },
  });
}
