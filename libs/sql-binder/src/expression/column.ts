import { type ThetisError, unknownName } from '@thetis/errors';
import type { Expr } from '@thetis/query-tree';
import { bindCall, stringLiteral } from '@thetis/sql-functions';
import type { ColumnNode, NameNode } from '@thetis/sql-parser';
import type { DataType } from '@thetis/types';
import { errorAt, placeOf } from '../bind-context';
import { type Field, matchFields, type Scope } from '../scope';
import type { Clause } from './clause';
import { lambdaParameterNamed } from './lambda';

/** `catalog.db.table.column` */
const LONGEST_NAME = 4;

const HAS_MEMBERS = new Set<DataType['kind']>(['struct', 'map', 'variant']);

/** Looks in the block's input and its select list, then in the enclosing blocks from the inside out. */
export function bindColumn(node: ColumnNode, clause: Clause): Expr {
  const length = columnLength(node, clause);
  const { session } = clause.environment.statement.context;
  return node.parts
    .slice(length)
    .reduce(
      (value, member) => bindCall('element_at', [value, stringLiteral(member)], session),
      bindWholeColumn({ ...node, parts: node.parts.slice(0, length) }, clause),
    );
}

/** How many parts of `a.b.c` name a column. The rest are its members. The longest reading comes first. */
function columnLength(node: ColumnNode, clause: Clause): number {
  const { parts } = node;
  const [first = ''] = parts;
  if (parts.length === 1 || lambdaParameterNamed(first, clause)) return 1;
  for (let scope: Scope | undefined = clause.scope; scope; scope = scope.outer) {
    for (let length = Math.min(parts.length, LONGEST_NAME); length > 0; length--) {
      const matches = matchFields(scope.fields, parts.slice(0, length));
      if (matches.some(({ expr }) => length === parts.length || HAS_MEMBERS.has(expr.type.kind))) return length;
    }
  }
  return aliasHasMembers(node, clause) ? 1 : parts.length;
}

function aliasHasMembers(node: ColumnNode, clause: Clause): boolean {
  const alias = clause.aliases?.find({ ...node, parts: node.parts.slice(0, 1) }, clause);
  return alias !== undefined && HAS_MEMBERS.has(alias.type.kind);
}

function bindWholeColumn(node: ColumnNode, clause: Clause): Expr {
  const { aliases, scope } = clause;
  const parameter = node.parts.length === 1 ? lambdaParameterNamed(node.parts[0] ?? '', clause) : undefined;
  if (parameter) return parameter;
  const inputs = matchFields(scope.fields, node.parts);
  const [input] = inputs;
  const preferred = inputs.length > 1 ? inputs.find(({ expr }) => aliases?.prefers?.(expr)) : undefined;
  if (preferred) return preferred.expr;
  const aliasComesFirst = !input || inputs.length > 1 || aliases?.hides(input.expr);
  const alias = node.parts.length === 1 && aliasComesFirst ? aliases?.find(node, clause) : undefined;
  const expr = alias ?? outerAlias(node, scope) ?? findField(node, clause).expr;
  if (expr.type.kind !== 'unsupported') return expr;
  const message = `The type ${expr.type.name} is not supported, so column '${node.parts.join('.')}' cannot be used`;
  throw errorAt(clause.environment.statement.context, node.offset, 'unsupported', message);
}

/** The alias of an enclosing block, if no column is nearer. */
function outerAlias(node: ColumnNode, innermost: Scope): Expr | undefined {
  for (let scope: Scope | undefined = innermost; scope && node.parts.length === 1; scope = scope.outer) {
    if (matchFields(scope.fields, node.parts).length > 0) return undefined;
    const alias = scope.alias?.(node);
    if (alias) return alias;
  }
  return undefined;
}

/** The stored column whose values a name stands for, unchanged. */
export function originOf(node: ColumnNode, clause: Clause): Field['origin'] {
  const isColumn = columnLength(node, clause) === node.parts.length && !outerAlias(node, clause.scope);
  return isColumn ? findField(node, clause).origin : undefined;
}

export function findField(node: NameNode, clause: Clause): Field {
  for (let scope: Scope | undefined = clause.scope; scope; scope = scope.outer) {
    const [field, other] = matchFields(scope.fields, node.parts);
    if (other) throw ambiguous(node, clause);
    if (field) return field;
  }
  throw unknown(node, clause);
}

export function ambiguous(node: NameNode, clause: Clause): ThetisError {
  const message = `Column '${node.parts.join('.')}' is ambiguous in ${clause.name}`;
  return errorAt(clause.environment.statement.context, node.offset, 'ambiguous-column', message);
}

function unknown({ parts, offset }: NameNode, clause: Clause): ThetisError {
  const candidates = parts.length === 1 ? [...(clause.aliases?.names ?? [])] : [];
  for (let scope: Scope | undefined = clause.scope; scope; scope = scope.outer) {
    for (const { qualifier, name } of scope.fields.filter(({ hidden }) => !hidden))
      candidates.push([...qualifier, name].slice(-parts.length).join('.'));
  }
  const name = parts.join('.');
  const place = placeOf(clause.environment.statement.context, offset);
  return unknownName('unknown-column', `Unknown column '${name}' in ${clause.name} ${place}`, name, candidates);
}
