import {
  type Column,
  columnsOf,
  expressionsOf,
  type Query,
  referencedColumns,
  type Relation,
  relationsIn,
} from '@thetis/query-tree';
import type { DataType } from '@thetis/types';

export type NewColumn = (name: string, type: DataType) => Column;

/** Makes columns whose ids the query does not have. It looks through the query only when the first is asked for. */
export function newColumnsFor(query: Query): NewColumn {
  let lastId: number | undefined;
  return (name, type) => ({ kind: 'column', id: (lastId = (lastId ?? greatestId(query)) + 1), name, type });
}

function greatestId(query: Query): number {
  const mentioned = relationsIn(query).flatMap((relation) => [...definedBy(relation), ...expressionsOf(relation)]);
  return [...referencedColumns(mentioned)].reduce((greatest, id) => Math.max(greatest, id), 0);
}

function definedBy(relation: Relation): readonly Column[] {
  if (relation.kind !== 'select') return columnsOf(relation);
  const { aggregation, windows, outputs } = relation;
  const grouped = aggregation ? [...aggregation.keys, ...aggregation.groupings, ...aggregation.aggregates] : [];
  return [...grouped, ...windows, ...outputs].map(({ column }) => column);
}
