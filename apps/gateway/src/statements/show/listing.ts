import type { TextRow } from '@thetis/formats';
import type { ShowSubjectNode } from '@thetis/sql-parser';
import type { ResultColumn } from '../result';

export type Subject<Kind extends ShowSubjectNode['kind']> = Extract<ShowSubjectNode, { kind: Kind }>;

/** What a SHOW has to show, before its filter and its limit. */
export interface Listing {
  readonly columns: readonly ResultColumn[];
  readonly rows: readonly TextRow[];
}
