import type { Heartbeat, NodeAddress, NodeReport } from '@thetis/contracts';
import { ThetisError } from '@thetis/errors';
import { NODE_FILE } from '@thetis/service-kit';
import type { Member } from './member';

const DEAD_KEPT = 100;
const DEAD_KEPT_MS = 24 * 60 * 60 * 1000;
const DROPPED_KEPT = 1000;

const AS_NEW_NODE = `delete ${NODE_FILE} in its data directory and start it again`;

export const isEmbedded = ({ services }: NodeReport): boolean => services.length > 1;
export const runsRegistry = ({ services }: NodeReport): boolean => services.includes('catalog-svc');
export const sameAddress = (a: NodeAddress, b: NodeAddress): boolean => a.host === b.host && a.rpcPort === b.rpcPort;
export const isListed = ({ standing }: Member): boolean => standing !== 'dropped';
const isMix = (member: Member): boolean => isListed(member) && member.report.role === 'mix';

function describe({ id, report }: Member): string {
  return `node ${id} (${report.host} port ${report.rpcPort}, data directory ${report.dataDir})`;
}

/** Why a process may not be, or stay, in the installation. `known` is the member that has its key. */
export function refusalOf(
  { report, installation: joined }: Heartbeat,
  known: Member | undefined,
  members: readonly Member[],
  installation: number,
): string | undefined {
  if (joined !== undefined && joined !== installation) {
    return (
      `This node's data directory belongs to installation ${joined}, but catalog-svc serves installation ${installation}. ` +
      `Check --catalog-address and --metadata-url; or, to join this installation as a new node, ${AS_NEW_NODE}`
    );
  }
  if (known?.standing === 'dropped') {
    return `This node (id ${known.id}) was dropped or decommissioned. To bring it back under a new id, ${AS_NEW_NODE}`;
  }
  if (known?.replaced === report.incarnation) return twinRefusal(known);
  const mix = members.find(isMix);
  if (mix !== undefined && mix !== known && report.role === 'mix') {
    return (
      `The installation's internal tables are on its one mix worker, ${describe(mix)}, and this data directory is not ` +
      `that worker's. Start this worker with --role computation, or with that directory. ` +
      `If that directory is lost, run ALTER SYSTEM DROPP BACKEND "${mix.id}" first`
    );
  }
  if (mix !== undefined && mix === known && report.role !== 'mix') {
    return `This data directory is the mix worker's (node ${mix.id}), so only scan-workers with --role mix may run in it`;
  }
  if (mix !== undefined && mix === known && isOlderCopy(report, mix.report)) {
    return (
      `This data directory is an older copy of the mix worker's, ${describe(mix)}, and may lack rows. Start the worker ` +
      `on its latest directory. If that is lost, run ALTER SYSTEM DROPP BACKEND "${mix.id}", then ${AS_NEW_NODE}`
    );
  }
  return undefined;
}

function isOlderCopy(report: NodeReport, latest: NodeReport): boolean {
  return report.incarnation !== latest.incarnation && (report.generation ?? 0) < (latest.generation ?? 0);
}

export function twinRefusal(incumbent: Member): string {
  return (
    `Another process runs as ${describe(incumbent)}, with the same key: one data directory is a copy of the other. ` +
    `Give each node an empty directory of its own`
  );
}

export function checkDecommission(member: Member): void {
  if (member.report.role === 'computation') return;
  const cause = isMix(member)
    ? 'it is the mix worker, which holds the only copy of the internal tables'
    : 'it is no worker';
  throw new ThetisError('invalid-argument', `Cannot decommission node ${member.id}: ${cause}`);
}

export function checkDrop(member: Member, force: boolean): void {
  const refuse = (cause: string): never => {
    throw new ThetisError('invalid-argument', `Cannot drop node ${member.id}: ${cause}`);
  };
  if (isMix(member) && (member.alive || !force)) {
    refuse(
      'it is the mix worker, which holds the only copy of the internal tables. ' +
        'If its data directory is lost, ALTER SYSTEM DROPP BACKEND drops it once it is dead, and gives those tables up',
    );
  }
  if (member.alive && member.report.role === undefined) refuse('it is alive; stop it first');
}

/** The records to forget. The mix worker's is never one: it keeps an empty store from taking its place. */
export function expired(members: readonly Member[], now: number): Member[] {
  const newestFirst = members.toSorted((a, b) => b.lastHeartbeatAt - a.lastHeartbeatAt);
  const dead = newestFirst.filter((member) => isListed(member) && !member.alive && !isMix(member));
  return [
    ...dead.filter((member, index) => index >= DEAD_KEPT || now - member.lastHeartbeatAt > DEAD_KEPT_MS),
    ...newestFirst.filter((member) => !isListed(member)).slice(DROPPED_KEPT),
  ];
}
