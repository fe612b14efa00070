import type { Engine, Session } from '@thetis/engine';
import type { Table } from '@thetis/types';
import type { Definitions } from './definitions';
import type { Claim, Labels } from './labels';
import type { TableRecord } from './physical';
import type { WriteQueue } from './write-queue';

const LARGEST_GROUP = 64;

type Some<Item> = [Item, ...Item[]];

export interface Applied {
  readonly rows: number;
  readonly nulledValues: number;
}

export interface Write {
  readonly table: Table;
  readonly claim: Claim;
  readonly signal: AbortSignal;
  /** Quick enough to share a transaction, and to be run again by itself if that fails. */
  readonly small: boolean;
  apply(session: Session, table: TableRecord): Promise<Applied>;
}

interface Pending {
  readonly write: Write;
  /** Takes it out of the queue, once another has committed it. */
  readonly done: AbortController;
  /** Set when a group takes it along. Resolves to nothing if the group was rolled back. */
  inGroup?: Promise<Applied | undefined>;
}

/** Commits writes to existing tables. A small one takes along the small ones that wait, so they share one sync to disk. */
export class Committer {
  private readonly groupable = new Set<Pending>();

  constructor(
    private readonly engine: Engine,
    private readonly queue: WriteQueue,
    private readonly definitions: Definitions,
    private readonly labels: Labels,
  ) {}

  async commit(write: Write): Promise<Applied> {
    const pending: Pending = { write, done: new AbortController() };
    const scope = { database: write.table.database, table: write.table.name };
    if (write.small) this.groupable.add(pending);
    try {
      return await this.queue.run(scope, AbortSignal.any([write.signal, pending.done.signal]), () =>
        this.lead(pending),
      );
    } catch (error) {
      this.groupable.delete(pending);
      const applied = await pending.inGroup;
      if (applied) return applied;
      throw error;
    }
  }

  private async lead(leader: Pending): Promise<Applied> {
    if (this.groupable.delete(leader)) this.startGroup(leader);
    const applied = await leader.inGroup;
    return applied ?? (await this.commitTogether([leader.write]))[0];
  }

  private startGroup(leader: Pending): void {
    const sameTable = ({ write }: Pending): boolean => write.table.sourcePath[0] === leader.write.table.sourcePath[0];
    const others = [...this.groupable].filter(sameTable).slice(0, LARGEST_GROUP - 1);
    if (others.length === 0) return;
    // Whatever failed the group fails again for the write that caused it, when each runs alone.
    const outcomes = this.commitTogether([leader.write, ...others.map(({ write }) => write)]).catch(() => undefined);
    [leader, ...others].forEach((member, index) => {
      this.groupable.delete(member);
      member.inGroup = outcomes.then((applied) => {
        if (applied) member.done.abort();
        return applied?.[index];
      });
    });
  }

  private async commitTogether(writes: Some<Write>): Promise<Some<Applied>> {
    const [first, ...others] = writes;
    const entry = this.definitions.bound(first.table);
    const outcomes = await this.engine.transaction(
      async (session) => {
        const applied: Some<Applied> = [await first.apply(session, entry.table)];
        for (const write of others) applied.push(await write.apply(session, entry.table));
        await this.labels.record(
          session,
          writes.map(({ claim }) => claim),
        );
        return applied;
      },
      AbortSignal.any(writes.map(({ signal }) => signal)),
    );
    for (const { rows } of outcomes) entry.rows += rows;
    return outcomes;
  }
}
