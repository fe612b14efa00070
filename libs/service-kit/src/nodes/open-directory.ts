import { existsSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { ThetisError } from '@thetis/errors';
import type { Directory, DirectoryParts } from '../cluster';
import { advertisedHost } from './advertised-host';
import { Membership } from './membership';
import { STORE_FILE } from './node-file';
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
  const store = join(settings.dataDir, STORE_FILE);
  // A store that this process creates and never serves is empty, and must not make the directory pass for a mix worker's.
  if (!existsSync(store)) lifecycle.onClose(() => (membership.accepted ? undefined : removeStore(store)));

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

async function removeStore(path: string): Promise<void> {
  for (const file of [`${path}.wal`, path]) await rm(file, { force: true });
}
