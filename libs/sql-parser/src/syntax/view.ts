import type { DistributionNode } from './create-table';
import type { ExprNode, IntervalUnit } from './expression';
import type { NameNode, PropertiesNode } from './name';
import type { QueryNode } from './query';

export type ViewStatement =
  | CreateViewStatement
  | AlterViewStatement
  | DropViewStatement
  | CreateSyncViewStatement
  | DropSyncViewStatement
  | CreateAsyncViewStatement
  | AlterAsyncViewStatement
  | DropAsyncViewStatement
  | RefreshAsyncViewStatement
  | PauseAsyncViewStatement
  | ResumeAsyncViewStatement;

/** The query after AS, with the text by which it is stored. `parseQuery` reads that text again. */
export interface WrittenQueryNode {
  readonly query: QueryNode;
  readonly queryText: string;
  /** Where `queryText` begins in the whole SQL text, from whose start the offsets in `query` count. */
  readonly queryOffset: number;
}

export interface ViewColumnNode {
  readonly name: string;
  readonly comment?: string;
}

export interface CreateViewStatement extends WrittenQueryNode {
  readonly kind: 'create-view';
  readonly name: NameNode;
  /** Never together with `ifNotExists`. */
  readonly orReplace: boolean;
  readonly ifNotExists: boolean;
  readonly columns?: readonly ViewColumnNode[];
  readonly comment?: string;
}

export interface AlterViewStatement {
  readonly kind: 'alter-view';
  readonly name: NameNode;
  readonly change:
    | (WrittenQueryNode & { readonly kind: 'query'; readonly columns?: readonly ViewColumnNode[] })
    | { readonly kind: 'modify-comment'; readonly comment: string };
}

export interface DropViewStatement {
  readonly kind: 'drop-view';
  readonly name: NameNode;
  readonly ifExists: boolean;
}

/** CREATE MATERIALIZED VIEW with none of the clauses that only an asynchronous view has. */
export interface CreateSyncViewStatement extends WrittenQueryNode {
  readonly kind: 'create-sync-view';
  readonly name: NameNode;
  readonly ifNotExists: boolean;
  readonly properties: PropertiesNode;
}

export interface DropSyncViewStatement {
  readonly kind: 'drop-sync-view';
  readonly name: NameNode;
  readonly ifExists: boolean;
  readonly table: NameNode;
}

export type RefreshMethodName = 'complete' | 'auto';

export type RefreshTriggerNode =
  | { readonly kind: 'manual' }
  | { readonly kind: 'commit' }
  /** The text of `starts` is unchecked. */
  | { readonly kind: 'schedule'; readonly every: number; readonly unit: IntervalUnit; readonly starts?: string };

/** Each part is absent if it was not written. */
export interface RefreshNode {
  readonly method?: RefreshMethodName;
  readonly trigger?: RefreshTriggerNode;
}

export interface CreateAsyncViewStatement extends WrittenQueryNode {
  readonly kind: 'create-async-view';
  readonly name: NameNode;
  readonly ifNotExists: boolean;
  readonly columns?: readonly ViewColumnNode[];
  readonly build?: 'immediate' | 'deferred';
  readonly refresh: RefreshNode;
  /** `[DUPLICATE] KEY (…)` */
  readonly keys?: readonly string[];
  readonly comment?: string;
  /** A column, or a call such as `date_trunc(day, 'month')`. */
  readonly partitionBy?: ExprNode;
  readonly distribution?: DistributionNode;
  readonly properties: PropertiesNode;
}

export interface AlterAsyncViewStatement {
  readonly kind: 'alter-async-view';
  readonly name: NameNode;
  readonly change:
    | { readonly kind: 'rename'; readonly name: string }
    | { readonly kind: 'refresh'; readonly refresh: RefreshNode }
    | { readonly kind: 'set-properties'; readonly properties: PropertiesNode }
    | { readonly kind: 'replace'; readonly name: string; readonly properties: PropertiesNode };
}

export interface DropAsyncViewStatement {
  readonly kind: 'drop-async-view';
  readonly name: NameNode;
  readonly ifExists: boolean;
}

/** Exactly one of `method` and `partitions` is set. */
export interface RefreshAsyncViewStatement {
  readonly kind: 'refresh-async-view';
  readonly name: NameNode;
  readonly method?: RefreshMethodName;
  readonly partitions?: readonly string[];
}

export interface PauseAsyncViewStatement {
  readonly kind: 'pause-async-view';
  readonly name: NameNode;
}

export interface ResumeAsyncViewStatement {
  readonly kind: 'resume-async-view';
  readonly name: NameNode;
}
