import type { InsertStatement } from './dml';
import type { IntervalUnit } from './expression';
import type { NameNode } from './name';

export type JobStatement = CreateJobStatement | NamedJobStatement | CancelTaskStatement | CancelViewTaskStatement;

/** A time as written, or CURRENT_TIMESTAMP. */
export type JobTimeNode = { readonly kind: 'text'; readonly text: string } | { readonly kind: 'now' };

export type JobScheduleNode =
  | { readonly kind: 'at'; readonly time: JobTimeNode }
  | {
      readonly kind: 'every';
      readonly every: number;
      readonly unit: IntervalUnit;
      readonly starts?: JobTimeNode;
      readonly ends?: string;
    };

export interface CreateJobStatement {
  readonly kind: 'create-job';
  readonly name: string;
  readonly schedule: JobScheduleNode;
  readonly comment?: string;
  readonly insert: InsertStatement;
  /** The text by which `insert` is stored. */
  readonly insertText: string;
}

export type NamedJobStatement =
  | { readonly kind: 'pause-job'; readonly name: string }
  | { readonly kind: 'resume-job'; readonly name: string }
  | { readonly kind: 'drop-job'; readonly name: string; readonly ifExists: boolean };

export interface CancelTaskStatement {
  readonly kind: 'cancel-task';
  readonly name: string;
  readonly taskId: number;
}

export interface CancelViewTaskStatement {
  readonly kind: 'cancel-view-task';
  readonly name: NameNode;
  readonly taskId: number;
}
