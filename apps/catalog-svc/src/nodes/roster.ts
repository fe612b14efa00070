import { randomUUID } from 'node:crypto';
import type { NodeDirectory } from '@thetis/contracts';
import { OutcomeUnknown, ThetisError } from '@thetis/errors';
import { Member, STOPPED } from './member';
import type { NodeRecord, NodeRecords } from './node-records';
import { isListed, runsRegistry } from './node-rules';

/** The members, in memory, so that a heartbeat costs the database nothing. This process alone writes their records. */
export class Roster {
  members: Member[] = [];
  installation = 0;
  revision = randomUUID();
  loaded = false;
  private turn: Promise<unknown> = Promise.resolve();
  private readonly watchers = new Set<() => void>();

  constructor(private readonly records: NodeRecords) {}

  async load(): Promise<void> {
    if (!this.loaded) await this.exclusively(() => Promise.resolve());
  }

  /** Runs a decision and its write, with no other in between. */
  exclusively<Result>(change: () => Promise<Result>): Promise<Result> {
    const result = this.turn.then(async () => {
      try {
        if (!this.loaded) await this.read();
        return await change();
      } catch (error) {
        if (error instanceof OutcomeUnknown) this.loaded = false;
        throw error;
      }
    });
    this.turn = result.catch(() => undefined);
    return result;
  }

  withKey(key: string): Member | undefined {
    return this.members.find(({ report }) => report.key === key);
  }

  require(ids: readonly number[]): Member[] {
    return [...new Set(ids)].map((id) => {
      const member = this.members.find((each) => each.id === id && isListed(each));
      if (member === undefined) throw new ThetisError('invalid-argument', `Unknown node ${id}`);
      return member;
    });
  }

  /** Adds a member, or replaces the one of its id. */
  async put({ id, ...record }: Omit<NodeRecord, 'id'> & { id: number | undefined }): Promise<Member> {
    const member = new Member({ ...record, id: id ?? (await this.records.nextId()) });
    await this.records.save([member.record()]);
    this.members = [...this.members.filter((other) => other.id !== member.id), member].sort((a, b) => a.id - b.id);
    return member;
  }

  async setStanding(members: readonly Member[], standing: NodeRecord['standing']): Promise<void> {
    await this.records.save(members.map((member) => ({ ...member.record(), standing })));
    for (const member of members) member.standing = standing;
    this.changed();
  }

  async forget(members: readonly Member[]): Promise<void> {
    await this.records.delete(members.map(({ id }) => id));
    this.members = this.members.filter((member) => !members.includes(member));
    this.changed();
  }

  async saveChanges(): Promise<void> {
    const members = this.members.filter(({ unsaved }) => unsaved);
    for (const member of members) member.unsaved = false;
    await this.records.save(members.map((member) => member.record())).catch((error: unknown) => {
      for (const member of members) member.unsaved = true;
      throw error;
    });
  }

  directory(): NodeDirectory {
    const now = Date.now();
    const nodes = this.members.filter(isListed).map((member) => member.info(now));
    return { installation: this.installation, revision: this.revision, nodes };
  }

  changed(): void {
    this.revision = randomUUID();
    for (const wake of [...this.watchers]) wake();
  }

  /** Resolves at the next change, after `ms`, or when the signal is aborted. */
  nextChange(ms: number, signal: AbortSignal): Promise<void> {
    return new Promise((resolve) => {
      const wake = (): void => {
        clearTimeout(timer);
        this.watchers.delete(wake);
        signal.removeEventListener('abort', wake);
        resolve();
      };
      const timer = setTimeout(wake, ms);
      this.watchers.add(wake);
      signal.addEventListener('abort', wake);
      if (signal.aborted) wake();
    });
  }

  /** Those who were alive are taken to be so still, until they have had their time to report. */
  private async read(): Promise<void> {
    this.installation = await this.records.installation();
    this.members = (await this.records.list()).map((record) => new Member(record));
    for (const member of this.members) if (member.alive && runsRegistry(member.report)) member.die(STOPPED);
    this.loaded = true;
    this.changed();
  }
}
