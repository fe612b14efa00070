import { ThetisError } from '@thetis/errors';
import { type Cte, type Expr } from '@thetis/query-tree';
import { castTo, commonType, requireComparable } from '@thetis/sql-functions';
import type { ExprNode, QueryNode, SetOperationNode, StarItemNode, ValuesNode } from '@thetis/sql-parser';
import { type DataType, NULL_TYPE } from '@thetis/types';
import { type BoundBlock, type Environment } from '../environment';
import { bindExpression } from '../expression/expression';
import { bindFrom, renameFields } from './from';
import { convertOutputs, newFields } from './outputs';
import { bindRecursion, readsItself } from './recursion';
import { bindSelect } from './select';

export const STAR: StarItemNode = { kind: 'star', qualifier: [], except: [], replace: [], offset: 0 };

export function bindBlock(node: QueryNode, outer: Environment): BoundBlock {
  if (!node.with) return bindBody(node, outer);
  let environment = outer;
  const ctes: Cte[] = [];
  for (const cte of node.with.ctes) {
    if (ctes.some(({ name }) => name === cte.name)) {
      throw new ThetisError('duplicate-alias', `WITH defines '${cte.name}' twice`);
    }
    const { relation: query, fields } =
      node.with.recursive && readsItself(cte) ? bindRecursion(cte, environment) : bindBlock(cte.query, environment);
    const named = { id: outer.statement.nextId(), name: cte.name };
    ctes.push({ ...named, query });
    environment = { ...environment, ctes: [{ ...named, fields: renameFields(fields, cte) }, ...environment.ctes] };
  }
  const { relation: body, fields } = bindBody(node, environment);
  return { relation: { kind: 'with', ctes, body }, fields };
}

function bindBody(node: QueryNode, environment: Environment): BoundBlock {
  if (node.kind === 'select') return bindSelect(node, node.from && bindFrom(node.from, environment), environment);
  const body = bindUnordered(node, environment);
  const { orderBy, limit } = node;
  if (orderBy.length === 0 && !limit) return body;
  // A limit alone belongs to the block below it, whose order then decides which rows are kept.
  const { relation } = body;
  if (orderBy.length === 0 && limit && relation.kind === 'select' && relation.limit === undefined) {
    return { ...body, relation: { ...relation, limit: limit.count, offset: limit.offset || undefined } };
  }
  return bindSelect({ items: [STAR], distinct: false, orderBy, limit }, body, environment);
}

function bindUnordered(node: Exclude<QueryNode, { kind: 'select' }>, environment: Environment): BoundBlock {
  switch (node.kind) {
    case 'nested':
      return bindBlock(node.query, environment);
    case 'set-operation':
      return bindSetOperation(node, environment);
    case 'values':
      return bindValues(node, environment);
  }
}

function bindSetOperation({ operator, all, operands: nodes }: SetOperationNode, environment: Environment): BoundBlock {
  const blocks = nodes.map((node) => bindBlock(node, environment));
  const rows = blocks.map(({ fields }) => fields.map(({ expr }) => expr));
  const types = commonTypes(rows, `Each operand of ${operator.toUpperCase()}`);
  if (operator !== 'union' || !all) for (const type of types) requireComparable(type, operator.toUpperCase());
  const fields = newFields(types, (index) => blocks[0]?.fields[index]?.name ?? '', environment);
  const operands = blocks.map((block) => convertOutputs(block, types, environment));
  return {
    relation: { kind: 'set-operation', operator, all, operands, columns: fields.map(({ expr }) => expr) },
    fields,
  };
}

export function bindCell(node: ExprNode, environment: Environment): Expr {
  return bindExpression(node, { name: 'VALUES', environment, scope: { fields: [], outer: environment.outer } });
}

function bindValues(node: ValuesNode, environment: Environment): BoundBlock {
  const rows = node.rows.map((row) => row.map((cell) => bindCell(cell, environment)));
  return valuesOf(rows, commonTypes(rows, 'Each row of VALUES'), (index) => `col_${index}`, environment);
}

export function valuesOf(
  cells: readonly (readonly Expr[])[],
  types: readonly DataType[],
  nameOf: (index: number) => string,
  environment: Environment,
): BoundBlock {
  const fields = newFields(types, nameOf, environment);
  const rows = cells.map((row) => row.map((cell, index) => castTo(cell, types[index] ?? cell.type)));
  return { relation: { kind: 'values', rows, columns: fields.map(({ expr }) => expr) }, fields };
}

function commonTypes(rows: readonly (readonly Expr[])[], subject: string): DataType[] {
  const [first = []] = rows;
  const odd = rows.find(({ length }) => length !== first.length);
  if (odd) {
    throw new ThetisError(
      'column-count',
      `${subject} must have the same number of columns, not ${first.length} and ${odd.length}`,
    );
  }
  return first.map((_, index) => commonType(rows.map((row) => row[index]?.type ?? NULL_TYPE)));
}
