import { EventEmitter } from 'node:events';
import { ThetisError } from '@thetis/errors';
import { JobRecords } from '../records/job-records';
import type { JobDatabase, TaskRow } from '../records/tables';
import { TaskRecords } from '../records/task-records';

/** One transaction on the records. */
export interface Change {
  readonly now: number;
  readonly jobs: JobRecords;
  readonly tasks: TaskRecords;
  /** For a job or a task. It follows the clock, so that not even new metadata repeats a label in the store. */
  newId(): Promise<number>;
  /** Moves a task on, and tells its watchers after the commit. */
  move(task: TaskRow, changes: Partial<TaskRow>): Promise<TaskRow>;
}

/** The records, with changes made one at a time: a limit that was counted still holds when the change commits. */
export class Ledger {
  readonly jobs: JobRecords;
  readonly tasks: TaskRecords;
  private readonly watchers = new EventEmitter<Record<string, [TaskRow]>>().setMaxListeners(0);
  private queue: Promise<unknown> = Promise.resolve();
  private lastId = 0;

  constructor(private readonly database: JobDatabase) {
    this.jobs = new JobRecords(database);
    this.tasks = new TaskRecords(database);
  }

  /** A caller who gave up while in the queue changes nothing. */
  change<Result>(signal: AbortSignal, work: (change: Change) => Promise<Result>): Promise<Result> {
    const done = this.queue.then(async () => {
      signal.throwIfAborted();
      const moved: TaskRow[] = [];
      const result = await this.database.transaction().execute((inside) => work(this.begin(inside, moved)));
      for (const task of moved) this.watchers.emit(String(task.id), task);
      return result;
    });
    this.queue = done.catch(() => undefined);
    return done;
  }

  /** Gives the function that ends the watch. */
  watch(id: number, watcher: (task: TaskRow) => void): () => void {
    this.watchers.on(String(id), watcher);
    return () => void this.watchers.off(String(id), watcher);
  }

  private begin(transaction: JobDatabase, moved: TaskRow[]): Change {
    const now = Date.now();
    const jobs = new JobRecords(transaction);
    const tasks = new TaskRecords(transaction);
    return {
      now,
      jobs,
      tasks,
      newId: async () => {
        this.lastId ||= Math.max(await jobs.lastId(), await tasks.lastId());
        return (this.lastId = Math.max(this.lastId + 1, now));
      },
      async move(task, changes) {
        if (!(await tasks.update(task, changes))) {
          throw new ThetisError('unavailable', `Task ${task.id} was changed by another catalog-svc`);
        }
        const changed = { ...task, ...changes };
        moved.push(changed);
        return changed;
      },
    };
  }
}
