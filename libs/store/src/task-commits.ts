import type { TaskCommit, TaskKey } from '@thetis/contracts';
import type { Engine, Session } from '@thetis/engine';
import { DUCKDB } from '@thetis/sql-writer';
import { WriteQueue } from './write-queue';

/** To be called in the transaction that holds the task's change. */
export type NoteCommit = (session: Session, commit: TaskCommit) => Promise<void>;

/**
 * Makes a task's change happen once. Unlike a label, this record is not of one database, no statement can take its
 * name, and it stays for as long as the task may be repeated.
 */
export class TaskCommits {
  private readonly attempts = new WriteQueue();

  constructor(private readonly engine: Engine) {}

  /** Waits for the task's other attempts, and runs `work` unless one of them committed. */
  once(
    task: TaskKey | undefined,
    signal: AbortSignal,
    work: (note: NoteCommit) => Promise<TaskCommit>,
  ): Promise<TaskCommit> {
    if (!task) return work(() => Promise.resolve());
    const note: NoteCommit = async (session, commit) => {
      const record = DUCKDB.string(JSON.stringify(commit));
      await session.run(`INSERT INTO store_tasks VALUES (${task.id}, ${task.createdAt}, ${record})`);
    };
    return this.inTurn(task, signal, async () => (await this.read(task, signal)) ?? work(note));
  }

  /** Waits for an attempt that still runs. */
  find(task: TaskKey, signal: AbortSignal): Promise<TaskCommit | undefined> {
    return this.inTurn(task, signal, () => this.read(task, signal));
  }

  async forget(session: Session, createdBefore: number): Promise<void> {
    await session.run(`DELETE FROM store_tasks WHERE created_at < ${createdBefore}`);
  }

  private inTurn<Result>({ id }: TaskKey, signal: AbortSignal, work: () => Promise<Result>): Promise<Result> {
    return this.attempts.run({ shared: [], exclusive: [String(id)] }, signal, work);
  }

  private async read({ id, createdAt }: TaskKey, signal: AbortSignal): Promise<TaskCommit | undefined> {
    const sql = `SELECT record FROM store_tasks WHERE id = ${id} AND created_at = ${createdAt}`;
    const [[record] = []] = await this.engine.transaction((session) => session.rows(sql), signal);
    return record === undefined ? undefined : (JSON.parse(record) as TaskCommit);
  }
}
