import { connect } from 'node:net';
import type { NodeAddress } from '@thetis/contracts';

export type PortState = 'open' | 'closed' | 'unreachable';

const PROBE_LIMIT_MS = 2000;

/** Whether a process still listens where a node did. Nothing is sent. */
export function probePort({ host, rpcPort }: NodeAddress): Promise<PortState> {
  return new Promise((resolve) => {
    const socket = connect({ host, port: rpcPort, timeout: PROBE_LIMIT_MS }).unref();
    const end = (state: PortState): void => {
      socket.destroy();
      resolve(state);
    };
    socket.once('connect', () => end('open'));
    socket.once('timeout', () => end('unreachable'));
    socket.on('error', (error: NodeJS.ErrnoException) => end(error.code === 'ECONNREFUSED' ? 'closed' : 'unreachable'));
  });
}
