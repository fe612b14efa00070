import { networkInterfaces } from 'node:os';
import type { Settings } from '../settings';

/** Where the other nodes reach this one. */
export function advertisedHost({ host, advertiseHost }: Pick<Settings, 'host' | 'advertiseHost'>): string {
  if (advertiseHost !== undefined) return advertiseHost;
  if (host !== '0.0.0.0' && host !== '::') return host;
  // An IPv6 address with a scope is link-local, and means nothing on another machine.
  const outward = Object.values(networkInterfaces())
    .flatMap((addresses) => addresses ?? [])
    .filter(({ internal, scopeid }) => !internal && !scopeid);
  const chosen = outward.find(({ family }) => family === 'IPv4') ?? (host === '::' ? outward[0] : undefined);
  return chosen?.address ?? '127.0.0.1';
}
