import type { Heartbeat } from '@thetis/contracts';
import { ThetisError } from '@thetis/errors';
import type { Logger } from '@thetis/service-kit';
import type { Member } from './member';
import { isEmbedded, refusalOf, runsRegistry, sameAddress, twinRefusal } from './node-rules';
import type { Roster } from './roster';

const CONTEST_ROUNDS = 50;
const CONTEST_ROUND_MS = 100;

/** Decides whose heartbeat it is: a member's, a new node's, a restarted one's, or one to refuse. */
export class Admission {
  constructor(
    private readonly roster: Roster,
    /** The metadata lies in this process's data directory. */
    private readonly localMetadata: boolean,
    private readonly log: Logger,
  ) {}

  /** Resolves to the member, or to the reason for a refusal. */
  async identify(heartbeat: Heartbeat, signal: AbortSignal): Promise<Member | string> {
    await this.roster.load();
    const verdict = this.verdict(heartbeat);
    if (verdict !== undefined) return verdict;
    const incumbent = this.incumbent(heartbeat);
    if (incumbent !== undefined && (await this.goesOnBeating(incumbent, signal))) return twinRefusal(incumbent);
    return this.roster.exclusively(async () => this.verdict(heartbeat) ?? (await this.admit(heartbeat)));
  }

  /** Undefined for a process that is new, and acceptable. */
  private verdict(heartbeat: Heartbeat): Member | string | undefined {
    const { members, installation } = this.roster;
    const known = this.known(heartbeat);
    const refusal = refusalOf(heartbeat, known, members, installation);
    return refusal ?? (known?.report.incarnation === heartbeat.report.incarnation ? known : undefined);
  }

  /** An embedded node that has its metadata beside its store is the same node, even if it has lost its key. */
  private known({ report }: Heartbeat): Member | undefined {
    const { roster } = this;
    const selfContained = this.localMetadata && isEmbedded(report);
    return roster.withKey(report.key) ?? roster.members.find((member) => selfContained && isEmbedded(member.report));
  }

  /** A process with the same key that may still run. One whose port or database the newcomer has got does not. */
  private incumbent(heartbeat: Heartbeat): Member | undefined {
    const { report } = heartbeat;
    const known = this.known(heartbeat);
    return known?.alive && !runsRegistry(report) && !sameAddress(known.report, report) ? known : undefined;
  }

  /** Tells a copied directory from a restart at a new address. One heartbeat may have been on its way; two were not. */
  private async goesOnBeating(incumbent: Member, signal: AbortSignal): Promise<boolean> {
    const enough = incumbent.heartbeats + 2;
    for (let round = 0; round < CONTEST_ROUNDS && incumbent.alive && incumbent.heartbeats < enough; round++) {
      await this.roster.nextChange(CONTEST_ROUND_MS, signal);
      signal.throwIfAborted();
    }
    return incumbent.alive && incumbent.heartbeats >= enough;
  }

  private async admit(heartbeat: Heartbeat): Promise<Member> {
    const { report } = heartbeat;
    const known = this.known(heartbeat);
    if (known !== undefined && this.incumbent(heartbeat) !== undefined) {
      throw new ThetisError('unavailable', `The earlier process of node ${known.id} is not yet known to be dead`);
    }
    const standing = known !== undefined && report.role === 'computation' ? known.standing : 'member';
    const member = await this.roster.put({ id: known?.id, standing, report, problem: '', lastHeartbeatAt: Date.now() });
    member.replaced = known?.report.incarnation;
    for (const other of this.roster.members) {
      if (other === member || !other.alive) continue;
      if (isEmbedded(report)) other.die('The installation runs as one process');
      else if (sameAddress(other.report, report)) other.die(`Node ${member.id} has taken its address`);
    }
    this.roster.changed();
    const { services, role, host, rpcPort } = report;
    if (!isEmbedded(report)) this.log.info({ node: member.id, services, role, host, rpcPort }, 'A node has joined');
    return member;
  }
}
