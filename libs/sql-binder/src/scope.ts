import type { Expr, Relation } from '@thetis/query-tree';
import type { ColumnNode } from '@thetis/sql-parser';
import type { Table, TableColumn } from '@thetis/types';
import { sameName } from './bind-context';

/** A name that a relation offers to the expressions above it. */
export interface Field {
  readonly name: string;
  /** An alias, or a table's three names. Any tail of it may stand before `name`. */
  readonly qualifier: readonly string[];
  readonly expr: Expr;
  /** Set for the two originals of a `USING` column, which only a qualified name reaches. */
  readonly merged?: true;
  /** No `*` stands for it. */
  readonly hidden?: true;
  /** It is the same column as an earlier field of its name, so the two are no ambiguity. */
  readonly repeated?: true;
  /** Made by a `LATERAL VIEW`, whose alias need not be unique. */
  readonly generated?: true;
  /** The stored column whose values these are, unchanged. */
  readonly origin?: { readonly table: Table; readonly column: TableColumn };
}

export const NO_QUALIFIER: readonly string[] = [];

export interface BoundRelation {
  readonly relation: Relation;
  readonly fields: readonly Field[];
}

export interface Scope {
  readonly fields: readonly Field[];
  readonly outer?: Scope;
  /** For an enclosing block: what a bare name means that is no column of its input, but an alias in its select list. */
  readonly alias?: (node: ColumnNode) => Expr | undefined;
}

/** The fields that `qualifier.*` stands for. Case decides only where it has to. */
export function fieldsOf(fields: readonly Field[], qualifier: readonly string[]): readonly Field[] {
  if (qualifier.length === 0) return fields.filter(({ merged }) => !merged);
  const matching = (same: (a: string, b: string) => boolean): Field[] =>
    fields.filter(
      (field) =>
        field.qualifier.length >= qualifier.length &&
        qualifier.every((part, index) => same(part, field.qualifier.at(index - qualifier.length) ?? '')),
    );
  const exact = matching((a, b) => a === b);
  return exact.length > 0 ? exact : matching(sameName);
}

/** All fields that a column name could mean. More than one is an ambiguity. */
export function matchFields(fields: readonly Field[], parts: readonly string[]): readonly Field[] {
  const name = parts.at(-1) ?? '';
  const named = fieldsOf(fields, parts.slice(0, -1)).filter((field) => sameName(field.name, name));
  const matches = named.filter((field, index) => !field.repeated || named[index - 1]?.qualifier !== field.qualifier);
  // A source's table may have columns that differ only in case.
  const exact = matches.filter((field) => field.name === name);
  const ofOneTable = matches.every(({ qualifier }) => qualifier === matches[0]?.qualifier);
  return ofOneTable && exact.length === 1 ? exact : matches;
}
