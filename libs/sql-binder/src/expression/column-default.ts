import { type Expr, literal } from '@thetis/query-tree';
import { castTo, stringLiteral } from '@thetis/sql-functions';
import type { ColumnDefaultNode } from '@thetis/sql-parser';
import { errorAt } from '../bind-context';
import type { Clause } from './clause';
import { findField } from './column';

/** `DEFAULT(column)`. As in Doris, a default that is not a constant is refused. */
export function bindColumnDefault(node: ColumnDefaultNode, clause: Clause): Expr {
  const { context } = clause.environment.statement;
  const invalid = (problem: string): Error =>
    errorAt(context, node.offset, 'invalid-argument', `Column '${node.parts.join('.')}' ${problem},`);
  const column = findField(node, clause).origin?.column;
  if (!column) throw invalid('is no column of a table');
  if (!column.default && !column.nullable) throw invalid('has no default');
  const { default: given = { kind: 'literal', value: null }, type } = column;
  if (given.kind !== 'literal') throw invalid('has a default that is no constant');
  return given.value === null
    ? literal(type, null)
    : castTo(stringLiteral(given.value), type, context.session.timeZone);
}
