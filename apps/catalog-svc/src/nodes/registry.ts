import type { NodeService } from '@thetis/contracts';
import { ThetisError } from '@thetis/errors';
import type { Logger } from '@thetis/service-kit';
import { Admission } from './admission';
import { HEARTBEAT_MS, type Member } from './member';
import type { NodeRecord, NodeRecords } from './node-records';
import { checkDecommission, checkDrop } from './node-rules';
import type { Roster } from './roster';

type Handles<Name extends keyof NodeService> = NodeService[Name];

export class Registry implements NodeService {
  private readonly admission: Admission;

  constructor(
    private readonly roster: Roster,
    private readonly records: NodeRecords,
    localMetadata: boolean,
    private readonly log: Logger,
  ) {
    this.admission = new Admission(roster, localMetadata, log);
  }

  heartbeat: Handles<'heartbeat'> = async (heartbeat, { signal }) => {
    const { roster } = this;
    const member = await this.admission.identify(heartbeat, signal);
    if (typeof member === 'string') {
      const { services, host, rpcPort } = heartbeat.report;
      this.log.warn({ services, host, rpcPort, reason: member }, 'A node was refused');
      return { kind: 'refused', reason: member };
    }
    if (member.hear(heartbeat)) roster.changed();
    if (heartbeat.revision === roster.revision) {
      const { heartbeats } = member;
      await roster.nextChange(HEARTBEAT_MS, signal);
      if (signal.aborted && member.heartbeats === heartbeats) member.hangUp();
      signal.throwIfAborted();
    }
    return { kind: 'accepted', directory: roster.directory() };
  };

  getDirectory: Handles<'getDirectory'> = async () => {
    await this.roster.load();
    return this.roster.directory();
  };

  decommission: Handles<'decommission'> = ({ ids }) => this.change(ids, 'decommissioned', checkDecommission);

  cancelDecommission: Handles<'cancelDecommission'> = ({ ids }) =>
    this.change(ids, 'member', ({ id, standing }) => {
      if (standing !== 'decommissioned')
        throw new ThetisError('invalid-argument', `Node ${id} is not being decommissioned`);
    });

  dropNodes: Handles<'dropNodes'> = ({ ids, force }) =>
    this.change(ids, 'dropped', (member) => checkDrop(member, force));

  reserveConnectionIds: Handles<'reserveConnectionIds'> = async ({ count }) => ({
    first: await this.records.reserveConnectionIds(count),
  });

  private change(
    ids: readonly number[],
    standing: NodeRecord['standing'],
    check: (member: Member) => void,
  ): Promise<void> {
    return this.roster.exclusively(async () => {
      const members = this.roster.require(ids);
      members.forEach(check);
      await this.roster.setStanding(members, standing);
      this.log.info({ nodes: ids, standing }, 'The standing of nodes has changed');
    });
  }
}
