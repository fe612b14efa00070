import { ThetisError, unsupported } from '@thetis/errors';
import { expressionsOf, type Query, type Recursion, referencedColumns, relationsIn } from '@thetis/query-tree';
import { commonType } from '@thetis/sql-functions';
import type { CteNode, QueryNode, SetOperationNode } from '@thetis/sql-parser';
import { BIGINT, type DataType, decimal, formatType, isInteger, isText, sameType, STRING } from '@thetis/types';
import type { BoundBlock, Environment, OutputField } from '../environment';
import type { Scope } from '../scope';
import { namesTable, walkSyntax } from '../views/walk-syntax';
import { convertOutputs, newFields } from './outputs';
import { renameFields } from './from';

const DEFAULT_MOST_ROUNDS = 100;

export function readsItself({ name, query }: Pick<CteNode, 'name' | 'query'>): boolean {
  let found = false;
  walkSyntax(query, ({ node, ctes }) => {
    found ||= namesTable(node, ctes) && node.name.parts.length === 1 && node.name.parts[0] === name;
  });
  return found;
}

/** The query of a common table expression that reads itself. */
export function bindRecursion(cte: CteNode, environment: Environment): BoundBlock {
  const { statement } = environment;
  const { anchorNode, stepNode, all } = split(cte);
  const anchor = statement.bindBlock(anchorNode, environment);
  const types = anchor.fields.map(({ expr }) => roomy(expr.type));
  const made = newFields(types, (index) => anchor.fields[index]?.name ?? '', environment);
  const fields = renameFields(made, cte);

  const id = statement.nextId();
  const step = statement.bindBlock(stepNode, {
    ...environment,
    ctes: [{ id, name: cte.name, fields }, ...environment.ctes],
  });
  checkStep(cte.name, fields, step.fields);
  const convert = (block: BoundBlock): Query => convertOutputs(block, types, environment);
  const relation: Recursion = {
    kind: 'recursion',
    id,
    name: cte.name,
    anchor: convert(anchor),
    step: convert(step),
    all,
    mostRounds: statement.context.session.maxRecursionDepth ?? DEFAULT_MOST_ROUNDS,
    columns: fields.map(({ expr }) => expr),
  };
  // The engine fails on this.
  if (!all && readsOuterColumns(relation, environment.outer))
    throw unsupported("A recursive UNION without ALL that reads an outer query's columns");
  return { relation, fields };
}

function readsOuterColumns(query: Query, outer: Scope | undefined): boolean {
  const read = referencedColumns(relationsIn(query).flatMap(expressionsOf));
  for (let scope = outer; scope; scope = scope.outer) {
    if ([...referencedColumns(scope.fields.map(({ expr }) => expr))].some((id) => read.has(id))) return true;
  }
  return false;
}

function split({ name, query }: CteNode): { anchorNode: QueryNode; stepNode: QueryNode; all: boolean } {
  const isUnion = query.kind === 'set-operation' && query.operator === 'union';
  const first = isUnion ? query.operands.findIndex((operand) => readsItself({ name, query: operand })) : -1;
  if (!isUnion || first < 1) {
    const message = `The recursive query '${name}' must be a UNION whose first operand does not read '${name}'`;
    throw new ThetisError('invalid-query', message);
  }
  if (query.with || query.limit || query.orderBy.length > 0) {
    throw unsupported(`WITH, ORDER BY or LIMIT on the UNION of the recursive query '${name}'`);
  }
  const steps = query.operands.slice(first);
  if (!steps.every((operand) => readsItself({ name, query: operand }))) {
    throw new ThetisError('invalid-query', `The operands that read '${name}' must be the last of its UNION`);
  }
  return {
    anchorNode: unionOf(query.operands.slice(0, first), query),
    stepNode: unionOf(steps, query),
    all: query.all,
  };
}

function unionOf(operands: readonly QueryNode[], union: SetOperationNode): QueryNode {
  const [only] = operands;
  return only && operands.length === 1 ? only : { ...union, operands };
}

/** The anchor fixes the types, but `SELECT 1` and `SELECT 'a'` do not mean that no later value is larger. */
function roomy(type: DataType): DataType {
  if (isInteger(type)) return commonType([type, BIGINT]);
  if (type.kind === 'decimal') return decimal(38, type.scale);
  if (type.kind === 'array') return { ...type, element: roomy(type.element) };
  return isText(type) ? STRING : type;
}

function checkStep(name: string, columns: readonly OutputField[], given: readonly OutputField[]): void {
  if (given.length !== columns.length) {
    const counts = `${columns.length} and ${given.length}`;
    throw new ThetisError('column-count', `Each operand of UNION must have the same number of columns, not ${counts}`);
  }
  for (const [index, { name: column, expr }] of columns.entries()) {
    const later = given[index]?.expr.type ?? expr.type;
    const losesDigits = later.kind === 'decimal' && expr.type.kind === 'decimal' && later.scale > expr.type.scale;
    if (!losesDigits && sameType(roomy(commonType([expr.type, later])), expr.type)) continue;
    throw new ThetisError(
      'invalid-query',
      `Column '${column}' of the recursive query '${name}' starts as ${formatType(expr.type)}, which cannot hold ` +
        `the ${formatType(later)} that follows. Cast one to the other`,
    );
  }
}
