import type { NodeInfo } from '@thetis/contracts';
import { formatInstant } from '@thetis/types';
import type { StatementContext } from '../context';
import { type Field, type Fields, longText as text } from '../fields';

export const VERSION: Field<NodeInfo> = text(({ version }) => `thetis-${version}`);

/** An embedded installation has none. */
export const rpcPortOf = ({ rpcPort }: NodeInfo): number | undefined => (rpcPort === 0 ? undefined : rpcPort);

export function usedPercent({ usage: { diskTotalBytes, diskFreeBytes } }: NodeInfo): number {
  return diskTotalBytes === 0 ? 0 : 100 * (1 - diskFreeBytes / diskTotalBytes);
}

export function heartbeatFields({ variables }: StatementContext): Fields<NodeInfo> {
  const at = (instant: number): string => formatInstant(Math.floor(instant), variables.text('time_zone'));
  return {
    LastStartTime: text(({ startedAt }) => at(startedAt)),
    LastHeartbeat: text(({ lastHeartbeatAt }) => at(lastHeartbeatAt)),
  };
}
