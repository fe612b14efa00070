import type { ColumnDefinition } from '@thetis/types';

/** A query kept as text, with the place from which its short names are resolved. */
export interface StoredQuery {
  readonly sql: string;
  readonly catalog: string;
  readonly database?: string;
}

/** The store keeps it as JSON, and does not look inside. */
export interface ViewDefinition {
  readonly query: StoredQuery;
  readonly columns: readonly ColumnDefinition[];
  readonly comment?: string;
}

/** The store keeps it as JSON, and does not look inside. */
export interface AsyncView {
  readonly query: StoredQuery;
}
