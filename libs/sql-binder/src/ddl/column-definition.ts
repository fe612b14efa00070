import { ThetisError, unsupported } from '@thetis/errors';
import type { ColumnAggregation, TableDefinition } from '@thetis/schema';
import type { ColumnDefinitionNode, ExprNode } from '@thetis/sql-parser';
import { BIGINT, fitsInteger, isSketch } from '@thetis/types';
import { resolveType } from '../resolve-type';
import { bindDefault } from './column-default';
import { type ColumnDraft, invalidTable } from './columns';

/** All of a column but its generating expression, which needs the other columns. */
export function bindColumnDefinition(node: ColumnDefinitionNode, model?: TableDefinition['model']): ColumnDraft {
  const { name, key, comment } = node;
  const type = resolveType(node.type, 'column');
  const aggregation = aggregationOf(node, model);
  // NULL is how a row says "keep the value" to REPLACE_IF_NOT_NULL.
  const nullable = aggregation === 'replace_if_not_null' || (node.nullable ?? !(node.autoIncrement || isSketch(type)));
  if (node.generated && (node.default ?? node.autoIncrement ?? node.onUpdate)) {
    throw invalidTable(`The generated column '${name}' can have no DEFAULT, AUTO_INCREMENT or ON UPDATE`);
  }
  const plain = { name, type, nullable, key, aggregation, comment: comment === '' ? undefined : comment };
  const column = { ...plain, default: node.default && bindDefault(node.default.expr, plain) };
  if (node.onUpdate) checkOnUpdate(node.onUpdate.expr, column);
  return {
    ...column,
    autoIncrement: node.autoIncrement && { start: startOf(node.autoIncrement.start ?? '1', name) },
    stampedOnUpdate: node.onUpdate && true,
  };
}

function aggregationOf(
  { name, aggregation }: ColumnDefinitionNode,
  model: TableDefinition['model'] | undefined,
): ColumnAggregation | undefined {
  if (aggregation === 'generic') {
    throw unsupported(`The aggregation ${aggregation.toUpperCase()} of column '${name}'`);
  }
  // Older releases of Doris wrote out what the Unique model does anyway.
  return model === 'unique' && aggregation === 'replace' ? undefined : aggregation;
}

function startOf(text: string, name: string): string {
  if (/^\d+$/.test(text) && fitsInteger(BigInt(text), BIGINT)) return String(BigInt(text));
  throw new ThetisError('invalid-argument', `AUTO_INCREMENT of column '${name}' cannot start at ${text}`);
}

function checkOnUpdate(node: ExprNode, column: ColumnDraft): void {
  const stamps = node.kind === 'call' && bindDefault(node, column)?.kind === 'current-timestamp';
  if (stamps && column.default?.kind === 'current-timestamp') return;
  throw invalidTable(`ON UPDATE of column '${column.name}' must be CURRENT_TIMESTAMP, and so must its default`);
}
