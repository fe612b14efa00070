import type { Heartbeat, NodeInfo, NodeReport } from '@thetis/contracts';
import type { NodeRecord } from './node-records';
import type { PortState } from './port-probe';

/** A heartbeat's reply is held back this long, and the next heartbeat follows it at once. */
export const HEARTBEAT_MS = 1000;
export const STOPPED = 'It was stopped';
const SUSPECT_MS = 2000;
/** A node whose call was cut is suspected after this, which leaves a live one the time to call again. */
const HANG_UP_MS = 500;
/**
 * How long a node may be silent, by what its port does. The kernel accepts connections for a process that is too busy
 * to send heartbeats, so only a closed port tells a death at once.
 */
const SILENCE_LIMIT_MS: Record<PortState, number> = { closed: 0, unreachable: 5000, open: 12_000 };
/** Time for every gateway to learn of a decommission, and for the work that they had already sent to arrive. */
const IDLE_MS = 3000;

/**
 * A node as the registry sees it. Silence is counted in the registry's own ticks, not by the clock: the time in which
 * the registry itself was stalled or down is held against nobody.
 */
export class Member {
  readonly id: number;
  standing: NodeRecord['standing'];
  report: NodeReport;
  problem: string;
  lastHeartbeatAt: number;
  /** Heard by this process. */
  heartbeats = 0;
  /** The incarnation whose place this one took. */
  replaced: string | undefined;
  /** Differs from its record in more than its usage. */
  unsaved = false;
  probing = false;
  private stopping = false;
  private silentMs = 0;
  private idleMs = 0;
  private port: PortState = 'open';

  constructor(record: NodeRecord) {
    this.id = record.id;
    this.standing = record.standing;
    this.report = record.report;
    this.problem = record.problem;
    this.lastHeartbeatAt = record.lastHeartbeatAt;
  }

  get alive(): boolean {
    return this.problem === '';
  }

  get suspected(): boolean {
    return this.alive && this.silentMs >= SUSPECT_MS;
  }

  get hasFinishedDecommission(): boolean {
    return this.standing === 'decommissioned' && (!this.alive || (this.idleMs >= IDLE_MS && !this.suspected));
  }

  /** Gives whether the directory has changed. */
  hear({ report, state }: Heartbeat): boolean {
    const [problem, stopping] = [state === 'stopped' ? STOPPED : '', state === 'stopping'];
    const changed = problem !== this.problem || stopping !== this.stopping;
    this.unsaved ||= changed || report.generation !== this.report.generation;
    Object.assign(this, { report, problem, stopping, lastHeartbeatAt: Date.now(), silentMs: 0, port: 'open' });
    this.heartbeats++;
    return changed;
  }

  hangUp(): void {
    this.silentMs = Math.max(this.silentMs, SUSPECT_MS - HANG_UP_MS);
  }

  pass(ms: number): void {
    this.silentMs += ms;
    this.idleMs = this.standing === 'decommissioned' && this.report.usage.runningWork === 0 ? this.idleMs + ms : 0;
  }

  probed(port: PortState): void {
    if (this.suspected) this.port = port;
  }

  /** Why it must now count as dead, if it must. */
  causeOfDeath(): string | undefined {
    if (!this.suspected || this.silentMs < SILENCE_LIMIT_MS[this.port]) return undefined;
    return `It sends no heartbeats, and its port is ${this.port}`;
  }

  die(problem: string): void {
    Object.assign(this, { problem, stopping: false, unsaved: true });
  }

  record(): NodeRecord {
    const { id, standing, report, problem, lastHeartbeatAt } = this;
    return { id, standing, report, problem, lastHeartbeatAt };
  }

  info(now: number): NodeInfo {
    const { id, alive, problem, lastHeartbeatAt } = this;
    const decommissioned = this.standing === 'decommissioned';
    const missedHeartbeats = Math.max(0, Math.floor((now - lastHeartbeatAt) / HEARTBEAT_MS) - 1);
    const draining = decommissioned || this.stopping;
    const state = { alive, draining, decommissioned, stopped: problem === STOPPED, problem };
    return { ...this.report, ...state, id, lastHeartbeatAt, missedHeartbeats };
  }
}
