import type { Logger } from '@thetis/service-kit';
import type { Member } from './member';
import { expired, isListed, runsRegistry } from './node-rules';
import { probePort } from './port-probe';
import type { Roster } from './roster';

export const TICK_MS = 250;
/** So that a node that dies while the registry is down shows about the right time for its last heartbeat. */
const SAVE_EVERY_TICKS = 240;

/** What the passing of time does: deaths, the end of a decommission, and the forgetting of old records. */
export class NodeWatch {
  private ticks = 0;
  private writing = false;

  constructor(
    private readonly roster: Roster,
    private readonly log: Logger,
    private readonly probe = probePort,
  ) {}

  async tick(): Promise<void> {
    if (!this.roster.loaded) return;
    const saving = ++this.ticks % SAVE_EVERY_TICKS === 0;
    for (const member of this.roster.members) {
      if (!isListed(member) || !member.alive || runsRegistry(member.report)) continue;
      member.unsaved ||= saving;
      this.examine(member);
    }
    if (this.writing) return;
    this.writing = true;
    await this.roster
      .exclusively(() => this.write())
      .catch((error: unknown) => this.log.debug({ err: error }, 'Could not save the nodes; trying again'))
      .finally(() => (this.writing = false));
  }

  private examine(member: Member): void {
    member.pass(TICK_MS);
    const cause = member.causeOfDeath();
    if (cause !== undefined) {
      member.die(cause);
      this.roster.changed();
      this.log.warn({ node: member.id, services: member.report.services, cause }, 'A node is dead');
    } else if (member.suspected && !member.probing) {
      member.probing = true;
      void this.probe(member.report)
        .then((state) => member.probed(state))
        .finally(() => (member.probing = false));
    }
  }

  private async write(): Promise<void> {
    const { roster } = this;
    const finished = roster.members.filter((member) => member.hasFinishedDecommission);
    if (finished.length > 0) {
      await roster.setStanding(finished, 'dropped');
      this.log.info({ nodes: finished.map(({ id }) => id) }, 'Decommissioned workers have been dropped');
    }
    const old = expired(roster.members, Date.now());
    if (old.length > 0) await roster.forget(old);
    await roster.saveChanges();
  }
}
