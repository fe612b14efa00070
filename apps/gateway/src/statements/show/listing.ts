import type { TextRow } from '@thetis/formats';
import type { ExprNode, ShowSubjectNode } from '@thetis/sql-parser';
import type { StatementContext } from '../context';
import type { ResultColumn } from '../result';

export type Subject<Kind extends ShowSubjectNode['kind']> = Extract<ShowSubjectNode, { kind: Kind }>;

/** What a SHOW has to show, before its filter and its limit. */
export interface Listing {
  readonly columns: readonly ResultColumn[];
  readonly rows: readonly TextRow[];
  /** For each row, a name that no column holds by itself. LIKE then looks at these, in any case. */
  readonly names?: readonly string[];
  /** Another name by which a filter or an order may call the first column. */
  readonly alias?: string;
}

export interface Show<Shown extends ShowSubjectNode> {
  list(subject: Shown, context: StatementContext): Promise<Listing> | Listing;
  /** The column that LIKE looks at, if not the first. */
  readonly likeColumn?: string;
  /** For names in which case does not matter. */
  readonly likeIgnoresCase?: true;
  /** What a condition means, where in Doris that is not what it would in a query. */
  readonly condition?: (written: ExprNode) => ExprNode;
}

export type Shows = { readonly [Kind in ShowSubjectNode['kind']]: Show<Subject<Kind>> };

/** A listing that a query can read, as `name("property" = "value", …)`. */
export interface TableFunction {
  /** Its properties, all of them required. `list` gets their values in this order. */
  readonly takes: readonly string[];
  list(values: readonly string[], context: StatementContext): Promise<Listing> | Listing;
}

export type TableFunctions = Readonly<Record<string, TableFunction>>;
