import { project, type Query } from '@thetis/query-tree';
import { castTo } from '@thetis/sql-functions';
import { type DataType, sameType } from '@thetis/types';
import { type BoundBlock, type Environment, newColumn, type OutputField } from '../environment';
import { NO_QUALIFIER } from '../scope';

/** The block's query, with its outputs converted to `types`. */
export function convertOutputs(
  { relation, fields }: BoundBlock,
  types: readonly DataType[],
  environment: Environment,
): Query {
  const pairs = fields.map((field, index) => ({ field, type: types[index] ?? field.expr.type }));
  if (pairs.every(({ field, type }) => sameType(field.expr.type, type))) return relation;
  return project(
    relation,
    pairs.map(({ field, type }) => ({
      column: newColumn(environment, field.name, type),
      expr: castTo(field.expr, type),
    })),
  );
}

export function newFields(
  types: readonly DataType[],
  nameOf: (index: number) => string,
  environment: Environment,
): OutputField[] {
  return types.map((type, index) => {
    const expr = newColumn(environment, nameOf(index), type);
    return { name: expr.name, qualifier: NO_QUALIFIER, expr };
  });
}
