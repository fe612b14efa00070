import type { ExprNode, VariableScope } from './expression';
import type { NameNode } from './name';
import type { LimitNode } from './query';

export interface ShowStatement {
  readonly kind: 'show';
  readonly subject: ShowSubjectNode;
  readonly filter?: ShowFilterNode;
  readonly limit?: LimitNode;
}

export type ShowFilterNode =
  { readonly kind: 'like'; readonly pattern: string } | { readonly kind: 'where'; readonly condition: ExprNode };

export type ShowSubjectNode =
  | { readonly kind: 'catalogs' }
  | { readonly kind: 'catalog'; readonly name: string }
  | { readonly kind: 'create-catalog'; readonly name: string }
  | { readonly kind: 'create-database'; readonly name: NameNode }
  | { readonly kind: 'create-table'; readonly name: NameNode }
  | { readonly kind: 'databases'; readonly catalog?: string }
  | { readonly kind: 'tables'; readonly full: boolean; readonly database?: NameNode }
  /** `FROM t FROM db` arrives as `db.t`. */
  | { readonly kind: 'columns'; readonly full: boolean; readonly table: NameNode }
  | { readonly kind: 'variables'; readonly scope: VariableScope }
  | { readonly kind: 'status'; readonly scope: VariableScope }
  | { readonly kind: 'processlist'; readonly full: boolean }
  | { readonly kind: 'warnings' }
  | { readonly kind: 'errors' }
  | { readonly kind: 'engines' }
  | { readonly kind: 'charset' }
  | { readonly kind: 'collation' };
